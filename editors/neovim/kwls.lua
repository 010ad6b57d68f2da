-- kwls for Neovim 0.11 or later. Save this as ~/.config/nvim/plugin/kwls.lua, with kwls on your PATH.

-- Each suffix, with its file type. Add those of your own languages, and bas or abc if you want kwls for them.
local types = { kw = "kw", kwg = "kwg", tape = "vhs" }

for suffix, type in pairs(types) do
  vim.filetype.add({ extension = { [suffix] = type, [suffix:upper()] = type } })
end
vim.lsp.config("kwls", {
  cmd = { "kwls", "serve" },
  filetypes = vim.tbl_values(types),
  root_markers = { "kwls.toml", ".git" },
})
vim.lsp.enable("kwls")
