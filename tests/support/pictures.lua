-- Picture files made and read by other people's programs, for checking ours against.
local file = require "perilune.util.file"
local graphics = require "perilune.graphics"
local process = require "support.process"
local scratch = require "support.scratch"

local pictures = {
  TTF = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
  OTF = "/usr/share/fonts/opentype/cantarell/Cantarell-Regular.otf",
  PCF_FOLDER = "/usr/share/fonts/X11/misc/",
}

--- The output of a shell pipeline that reads `input`, run in a folder that holds `files`.
function pictures.through(pipeline, input, files)
  local child = process.run {
    "-c", pipeline, program = "sh", input = input, cwd = files and scratch.folder(files),
  }
  assert(child.status == 0 and #child.stdout > 0, pipeline .. ": " .. child.stderr)
  return child.stdout
end

--- A PGM file whose pixel x, y is `grey(x, y)`.
function pictures.pgm(w, h, grey, highest)
  local values = {}
  for at = 0, w * h - 1 do
    values[at + 1] = (highest == 65535 and ">I2" or "B"):pack(grey(at % w, at // w))
  end
  return ("P5\n%d %d\n%d\n"):format(w, h, highest or 255) .. table.concat(values)
end

--- Fails with both pictures drawn as text unless `canvas` is `expected`, a canvas or art.
function pictures.assert_same(expected, canvas)
  if type(expected) == "string" then expected = graphics.from_art(expected) end
  require("luassert").equal("\n" .. expected:art(), "\n" .. canvas:art())
end

--- A file from a real display, or nil where those are absent.
function pictures.device_file(name)
  return (file.read((os.getenv("PERILUNE_DEVICE_FILES") or "") .. "/" .. name))
end

--- `text` alone on a canvas of its own size.
function pictures.line(font, text)
  local canvas = graphics.canvas(font:measure(text), font:height())
  canvas:text(0, 0, font, text)
  return canvas
end

function pictures.count_ink(canvas) return select(2, canvas:art():gsub("#", "")) end

return pictures
