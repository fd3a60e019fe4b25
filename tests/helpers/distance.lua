-- The Euclidean distance between two tables of rows, as sim:sample gives them, or of one from 0.
return function(a, b)
  local sum = 0
  for j, row in ipairs(a) do
    for i, value in ipairs(row) do sum = sum + (value - (b and b[j][i] or 0)) ^ 2 end
  end
  return math.sqrt(sum)
end
