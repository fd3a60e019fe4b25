-- label: slow
require("drivers").declare(it, assert, 128, "the first-order driver")
