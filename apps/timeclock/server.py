"""An example server for the time clock: python3 server.py PORT. It keeps nothing on disk.

POST /login, /in or /out with {"pin": "1234"} answers with the person, or with status 403.
"""
import json
import sys
from datetime import datetime
from http.server import BaseHTTPRequestHandler, HTTPServer

PEOPLE = {
    "1234": {"name": "Day shift", "working": False, "shifts": []},
    "2580": {"name": "Night shift", "working": False, "shifts": []},
}
started_at = {}


def punch(pin, working):
    """Clocking in twice changes nothing, so a request that timed out can be sent again."""
    person, now = PEOPLE[pin], datetime.now()
    if person["working"] == working:
        return
    person["working"] = working
    shifts = person["shifts"]
    if working:
        started_at[pin] = now
        shifts.insert(0, {"id": len(shifts) + 1, "date": f"{now:%Y-%m-%d}", "start": f"{now:%H:%M}",
                          "finish": None, "minutes": None})
    else:
        minutes = int((now - started_at[pin]).total_seconds()) // 60
        shifts[0].update(finish=f"{now:%H:%M}", minutes=minutes)


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        try:
            pin = str(json.loads(self.rfile.read(int(self.headers["Content-Length"])))["pin"])
        except (KeyError, TypeError, ValueError):
            return self.answer(400, {"error": "send a JSON object with a pin"})
        if self.path not in ("/login", "/in", "/out"):
            return self.answer(404, {"error": "no such path"})
        if pin not in PEOPLE:
            return self.answer(403, {"error": "wrong PIN"})
        if self.path != "/login":
            punch(pin, self.path == "/in")
        self.answer(200, PEOPLE[pin])

    def answer(self, status, value):
        body = json.dumps(value).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


server = HTTPServer(("127.0.0.1", int(sys.argv[1]) if len(sys.argv) > 1 else 8080), Handler)
print(f"TIMECLOCK_URL=http://127.0.0.1:{server.server_port}", flush=True)
server.serve_forever()
