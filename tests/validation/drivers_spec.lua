for _, nr in ipairs { 128, 192 } do require("drivers").declare(it, assert, nr) end
