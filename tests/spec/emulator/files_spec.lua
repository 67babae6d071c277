local bare_panel = require "support.bare_panel"
local pictures = require "support.pictures"

local SMILE = "\5\4\80\34\224"

local function crc16(bytes)
  local crc = 0
  for index = 1, #bytes do
    crc = crc ~ bytes:byte(index) << 8
    for _ = 1, 8 do crc = (crc << 1 ~ (crc >> 15) * 0x1021) & 0xFFFF end
  end
  return string.pack(">I2", crc)
end

local function packet(number, bytes)
  bytes = bytes .. ("\255"):rep(128 - #bytes)
  return string.char(1, number % 256, ~number & 255) .. bytes .. crc16(bytes)
end

local function confirmed(bytes) return (bytes:gsub(".", "%0\1")) end

describe("the filesystem", function()
  local panel
  before_each(function() panel = bare_panel.new("GLT240128") end)

  it("takes every kind of file by echo", function()
    for _, kind in ipairs {
      "font", "bitmap", "script", "nine_slice", "animation", "bitmap_mask", "nine_slice_mask",
    } do
      assert.equal("\1", panel["upload_" .. kind](panel, 300, SMILE))
      assert.equal(SMILE, panel:send(confirmed(SMILE)))
      assert.equal(SMILE, panel:file(kind, 300))
    end
    assert.equal(7, panel:status().flash_writes)
  end)

  it("declines what does not fit, and keeps nothing of an upload called off", function()
    assert.equal("\8", panel:upload_bitmap(5, ("x"):rep(256 * 1024)))
    panel:upload_bitmap(5, SMILE)
    panel:write("\5\8hi")
    assert.is_nil(panel:file("bitmap", 5))
    assert.equal("hi", panel:text())
  end)

  it("restarts when an upload stalls for 2.1 seconds", function()
    panel:upload_bitmap(5, SMILE)
    panel:wait(2000)
    panel:send("\5")
    assert.equal("", panel:wait(2099))
    assert.equal("\254\212", panel:wait(1))
    assert.is_nil(panel:file("bitmap", 5))
    assert.is_true(panel:ink() > 0)
  end)

  it("lists, measures, moves, downloads and deletes", function()
    panel:delete_filesystem()
    local empty = string.unpack("<I4", panel:get_filesystem_space())
    panel:store("bitmap", 300, SMILE)
    assert.equal(empty - 256, string.unpack("<I4", panel:get_filesystem_space()))
    panel:move_file(1, 300, 2, 513)
    assert.equal("\1\0\32\0\1\34\5\0\0\0", panel:get_filesystem_directory())
    assert.equal("\5\0\0\0" .. SMILE, panel:download_file(2, 513))
    panel:delete_file(2, 513)
    assert.equal("\0\0\0\0", panel:download_file(2, 513))
    assert.equal("\21", panel:xmodem_download_file(513, 2))
    assert.same({}, panel:files())
  end)

  it("exchanges a file by XModem", function()
    assert.equal("C", panel:xmodem_upload_file(5, 1, SMILE))
    assert.equal("\6\6", panel:send(packet(1, SMILE) .. "\4"))
    assert.equal("\5\0\0\0", panel:xmodem_download_file(5, 1))
    assert.equal(packet(1, SMILE), panel:send("C") .. panel:wait(10))
    assert.equal("\4", panel:send("\6") .. panel:wait(10))
    assert.equal("\134", panel:read_version() .. panel:wait(5000))
  end)

  it("ends an XModem upload at a wrong number, a wrong CRC or an early end", function()
    for _, wrong in ipairs { packet(2, SMILE), packet(1, SMILE):sub(1, -3) .. "??", "\4" } do
      panel:xmodem_upload_file(5, 1, SMILE)
      assert.equal("\21", panel:send(wrong))
      assert.is_nil(panel:file("bitmap", 5))
    end
  end)

  it("moves its whole image to another display, but keeps its files for a newer image", function()
    panel:store("script", 7, "hello")
    local image = panel:download_filesystem():sub(5)
    assert.equal(string.pack("<I4", #image), panel:xmodem_download_filesystem())
    assert.equal(packet(1, image:sub(1, 128)), panel:send("C") .. panel:wait(10))
    for version, taken in ipairs { true, false } do
      local other = bare_panel.new("GLT240128")
      local packets, sent = {}, "PLFS" .. string.char(version) .. image:sub(6)
      for at = 1, #sent, 128 do packets[#packets + 1] = packet(#packets + 1, sent:sub(at, at + 127)) end
      other:xmodem_upload_filesystem(sent)
      assert.equal(taken and "\6" or "\21", other:send(table.concat(packets) .. "\4"):sub(-1))
      assert.equal(taken and 4 or 3, #other:files())
    end
  end)

  it("boots from a real legacy image, and gives it back unchanged", function()
    local image = pictures.device_file("legacy-filesystem.bin")
    if not image then return pending("the vendor's files are absent") end
    panel = bare_panel.new("GLK19264A-7T-1U", { firmware = "7.0" })
    panel:upload_filesystem(image)
    panel:send(confirmed(image))
    panel:power_cycle()
    assert.equal(pictures.device_file("factory-bitmap-1.bin"), panel:canvas():bitmap())
    assert.equal("\64" .. image:sub(257, 512), panel:get_filesystem_directory())
    assert.is_true("\0\64\0\0" .. image == panel:download_filesystem())
  end)

  it("acknowledges legacy XModem headers, numbered up or down as the quirk says", function()
    for _, down in ipairs { false, true } do
      panel = bare_panel.new("GLT240128", { firmware = "7.0", quirks = { xmodem_counts_down = down } })
      assert.equal("\6", panel:xmodem_upload_filesystem(("\0"):rep(512)))
      for block = 1, 4 do
        local bytes = packet(down and 5 - block or block, ("\0"):rep(128))
        assert.same({ "\6", "\6" }, { panel:send(bytes:sub(1, 3)), panel:send(bytes:sub(4)) })
      end
      assert.equal("\6", panel:send("\4"))
      assert.same({}, panel:files())
    end
  end)

  it("says why a file cannot be stored, and keeps the old one", function()
    local font = panel:file("font", 1)
    assert.matches("font 1 has 300000 bytes", select(2, panel:store("font", 1, ("x"):rep(300000))))
    assert.equal(font, panel:file("font", 1))
    assert.matches("stores no files", select(2, bare_panel.new("VK204-25"):store("font", 1, "x")))
  end)

  it("is torn by a power cut in the middle of an upload", function()
    panel:upload_bitmap(5, SMILE)
    panel:inject("power_cut", 4)
    panel:send(confirmed(SMILE))
    assert.is_false(panel:status().powered)
    assert.equal("\5\4\255\255\255", panel:file("bitmap", 5))
  end)

  it("can fail, corrupt or misreport the size of a transfer", function()
    panel:inject("fail_transfer", 2, 1)
    panel:upload_bitmap(5, SMILE)
    assert.equal("\5\5", panel:send("\5\1\4\8"))
    panel:xmodem_upload_file(5, 1, SMILE)
    assert.equal("\21", panel:send(packet(1, SMILE)))
    panel:inject("spoil_upload")
    panel:inject("wrong_size", -2)
    panel:xmodem_upload_file(5, 1, SMILE)
    assert.equal("\6\6", panel:send(packet(1, SMILE) .. "\4"))
    assert.equal("\3\0\0\0\5\4\80\34\96", panel:download_file(1, 5))
  end)
end)
