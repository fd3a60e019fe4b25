it("flat space with noise stays bounded for 1000 crossings of the Kaluza-Klein circle at order 6",
  function()
  require("noise").assert_bounded(6)
end)
