local function f(t)
  for i, v in ipairs(t) do
    if not v then goto continue elseif v > 1 and x then break else print(1) end
    repeat
      v = v - 1
    until v < 0 or y
    ::continue::
  end
  for i = 1, 2 do end
  while true do if x then end end
end
