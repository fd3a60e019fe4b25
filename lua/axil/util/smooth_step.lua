---Rises from 0 at x = 0 to 1 at x = 1, with three vanishing derivatives at each end.
---@param x axil.Value from 0 to 1
---@return axil.Value
return function(x)
  return x ^ 4 * (35 + x * (-84 + x * (70 - 20 * x)))
end
