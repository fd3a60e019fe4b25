-- Finds what a mistyped name was meant to be.
local spelling = {}

---Edits (insert, delete, replace, swap) that turn a into b.
---@param a string
---@param b string
---@return integer
local function distance(a, b)
  local rows = {}
  for i = 0, #a do
    local row = { [0] = i }
    rows[i] = row
    for j = 1, #b do
      if i == 0 then
        row[j] = j
      else
        local replace = rows[i - 1][j - 1] + (a:byte(i) == b:byte(j) and 0 or 1)
        row[j] = math.min(replace, rows[i - 1][j] + 1, row[j - 1] + 1)
        if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
          row[j] = math.min(row[j], rows[i - 2][j - 2] + 1)
        end
      end
    end
  end
  return rows[#a][#b]
end

---The candidate nearest to a word, if any is near.
---@param word string
---@param candidates any[] of which only strings count
---@return string?
function spelling.nearest(word, candidates)
  word = word:sub(1, 64):lower()
  local best, least = nil, math.max(1, #word // 2) + 1
  for _, candidate in ipairs(candidates) do
    local lower = type(candidate) == "string" and candidate:lower() or ""
    local edits = lower == "" and math.huge or distance(word, lower)
    local shorter = math.min(#word, #lower)
    if shorter >= 3 and word:sub(1, shorter) == lower:sub(1, shorter) then
      edits = math.min(edits, 1.5)
    end
    -- Replacing every letter leaves nothing in common.
    if edits < least and edits < math.max(#word, #lower) then best, least = candidate, edits end
  end
  return best
end

---The end of a message about an unknown name: the nearest one, and all of them.
---@param word any
---@param candidates string[]
---@return string
function spelling.advice(word, candidates)
  local nearest = type(word) == "string" and spelling.nearest(word, candidates)
  local choices = #candidates > 0 and "(valid: " .. table.concat(candidates, ", ") .. ")"
    or "(there are none)"
  return nearest and ("; did you mean '%s'? %s"):format(nearest, choices) or " " .. choices
end

return spelling
