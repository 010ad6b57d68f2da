-- Sees the error in the open file, types the missing declaration above it, and reports what Neovim showed.
local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function shown_once(count)
  vim.wait(20000, function()
    return #errors() == count
  end, 10)
  return vim.tbl_map(function(each)
    return { each.code, each.lnum, each.col, each.end_col }
  end, errors())
end

local before = shown_once(1)
vim.api.nvim_feedkeys(vim.keycode("ggOEXTERN JUMP <lt>height: number><Esc>"), "nx", false)
local after = shown_once(0)
io.stdout:write(vim.json.encode({ before = before, after = after }))
