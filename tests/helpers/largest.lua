-- math.max for a test's errors. That one passes over a NaN, which would then count as no error.
return function(...)
  for _, value in ipairs { ... } do assert(value == value, "a value is NaN") end
  return math.max(...)
end
