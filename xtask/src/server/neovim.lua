-- Edits files in Neovim as a user would, in an empty folder. An error leaves Neovim to exit with status 1.

local function await(what, holds)
  assert(vim.wait(30000, holds, 10), "not seen: " .. what .. " " .. vim.inspect(vim.diagnostic.get(0)))
  io.stdout:write("ok: ", what, "\n")
end

local function edit(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd("edit " .. name)
end

local function keys(typed)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(typed, true, false, true), "tx", false)
end

-- Whether the buffer's diagnostics are just these: each a rule or "error", a line, and a column in bytes.
local function shows(expected, buffer)
  return function()
    local found = vim.tbl_map(function(own)
      return ("%s %d:%d"):format(own.code or own.user_data.lsp.code or "error", own.lnum + 1, own.col)
    end, vim.diagnostic.get(buffer or 0))
    return table.concat(found, ", ") == expected
  end
end

edit("a.py", { "def f():", "    s = '😀'; step = 2", "    return s" })
await("a finding, after a wide character", shows("dead-store 2:16"))
keys("GA * <Esc>")
await("a syntax error in unsaved text", shows("error 3:15"))
keys("Astep<Esc>")
await("no finding once it is mended", shows(""))

vim.lsp.buf.hover()
await("a constant on hover", function()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, 1, false)[1] == "step = 2" then
      vim.api.nvim_win_close(window, true)
      return true
    end
  end
end)
if vim.lsp.inlay_hint then
  vim.lsp.inlay_hint.enable()
  await("inlay hints", function() return #vim.lsp.inlay_hint.get({ bufnr = 0 }) == 2 end)
end
vim.lsp.buf.definition()
await("the definition", function() return vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 2, 16 }) end)
vim.lsp.buf.references()
await("the references", function() return #vim.fn.getqflist() == 2 end)
vim.cmd("cclose | write")

edit("b.lua", { "local spare = 1" })
await("a finding in another language", shows("dead-store 1:6"))
vim.ui.select = function(items, _, choose) choose(items[1], 1) end
vim.lsp.buf.code_action()
await("the comment of the code action", function() return vim.fn.getline(1) == "-- semflow: allow(dead-store)" end)
await("no finding after it", shows(""))
vim.cmd("write")

-- IMP's rules are replaced by these.
local rules = vim.fn.readfile(vim.env.SEMFLOW_IMP)
vim.fn.writefile(rules, "mine.sem")
vim.fn.writefile({ "[languages.imp]", "semantics = 'mine.sem'" }, "semflow.toml")
edit("c.imp", { "x := 1;", "if read() < 1 then print(x) else skip;", "y := 2" })
local program = vim.api.nvim_get_current_buf()
await("a finding by a project's own rules", shows("dead-store 3:0"))
vim.cmd("edit mine.sem")
keys("/^rule if-true<CR>$ciwSkp<Esc>")
await("an error in the rules", shows(("error %d:%d"):format(vim.fn.line("."), vim.fn.col(".") - 3)))
keys("ciwSkip<Esc>:write<CR>")
await("the program analysed by the saved rules", function()
  return #vim.tbl_filter(function(own) return own.lnum == 0 end, vim.diagnostic.get(program)) == 1
end)
vim.cmd("qall")
