-- Breaks the open file, sees the diagnostic, applies its fix, and completes a keyword.
-- The environment names the server (SERVER, a line for each word), a keyword and a misspelling.
local keyword, slip = vim.env.KEYWORD, vim.env.SLIP

local function check(holds, what)
  if not holds then error(what, 0) end
end

local function run()
  local buffer = vim.api.nvim_get_current_buf()
  local function lines() return vim.api.nvim_buf_get_lines(buffer, 0, -1, true) end
  local id = vim.lsp.start_client({ name = 'tailfold', cmd = vim.split(vim.env.SERVER, '\n') })
  vim.lsp.buf_attach_client(buffer, id)
  local client = vim.lsp.get_client_by_id(id)
  check(vim.wait(60000, function() return client.initialized end), 'the server did not start')
  local function ask(method, params)
    params.textDocument = { uri = vim.uri_from_bufnr(buffer) }
    return vim.lsp.buf_request_sync(buffer, 'textDocument/' .. method, params, 60000)[id].result
  end
  local function wait_for(count)
    return vim.wait(60000, function() return #vim.diagnostic.get(buffer) == count end)
  end

  local original, row, column = lines(), nil, nil
  for number, line in ipairs(original) do
    local start = line:match('^%s*()' .. keyword .. ' ')
    if start and not row then row, column = number - 1, start - 1 end
  end
  vim.api.nvim_buf_set_text(buffer, row, column, row, column + #keyword, { slip })
  check(wait_for(1), 'no diagnostic came')
  print(vim.diagnostic.get(buffer)[1].message)

  local at = { line = row, character = column + 2 }
  local labels = vim.tbl_map(function(item) return item.label end, ask('completion', { position = at }))
  check(vim.tbl_contains(labels, keyword), 'the keyword is not offered')

  local actions = ask('codeAction', { range = { start = at, ['end'] = at }, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(actions[1].edit, client.offset_encoding)
  check(vim.deep_equal(lines(), original), 'the fix did not give back the text')
  check(wait_for(0), 'the diagnostic stayed')
end

local ok, problem = pcall(run)
print(ok and 'all is well' or problem)
vim.cmd(ok and 'qall!' or 'cquit')
