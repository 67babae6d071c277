// Paths begin with this page's name, so that closing it cancels its own gestures and no others.
const name = crypto.getRandomValues(new Uint32Array(2)).join("x");

export const ownPath = (path) => `page/${name}/${path}`;
