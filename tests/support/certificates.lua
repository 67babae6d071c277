-- A certificate authority and server certificates, made with openssl once for each build folder.
local file = require "perilune.util.file"
local process = require "support.process"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

local certificates = {}

local SCRIPT = [[
set -e
key="-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
openssl req -x509 $key -keyout ca.key -out ca.pem -subj /CN=test-authority -days 36500
sign() {
  openssl req $key -keyout "$1.key" -out "$1.csr" -subj "/CN=$1" -addext "subjectAltName=$2"
  openssl x509 -req -in "$1.csr" -CA ca.pem -CAkey ca.key -copy_extensions copy -days "$3" -out "$1.pem"
}
sign good IP:127.0.0.1,DNS:localhost,DNS:after-0.test 36500
sign other_name DNS:other.test 36500
sign expired IP:127.0.0.1 -1
]]

--- The path of "ca.pem", or of the ".pem" or ".key" of "good", "other_name" or "expired".
function certificates.path(name)
  local home = os.getenv("PERILUNE_BUILD") .. "/certificates"
  if not uv.fs_stat(home) then
    local folder = scratch.folder()
    local made = process.run { program = "sh", "-c", SCRIPT, cwd = folder }
    assert(made.status == 0, made.stderr)
    uv.fs_rename(folder, home) -- fails harmlessly if another spec was first
  end
  assert(file.read(home .. "/" .. name))
  return home .. "/" .. name
end

return certificates
