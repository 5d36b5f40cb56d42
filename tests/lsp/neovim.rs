//! A real client.

use crate::support::{BINARY, Folder, Run, ready, root};

/// `.ci/run` installs Neovim and runs this.
#[test]
#[ignore = "needs Neovim on the PATH; .ci/run installs it and runs this with --ignored"]
fn neovim_shows_an_error_completes_a_keyword_and_applies_the_fix() {
    let folder =
        Folder::new().file("a.blocks", std::fs::read(ready("examples/gcd.blocks")).unwrap());
    let script = format!("luafile {}", root().join("tests/lsp/neovim.lua").display());
    let mut command = folder.command("nvim");
    command.args(["--headless", "--clean", "-n", "a.blocks", "-c", &script]);
    command.env("SERVER", [BINARY, "lsp", &ready("blocks.ebnf")].join("\n"));
    command.envs([("KEYWORD", "while"), ("SLIP", "whlie")]).env("XDG_CACHE_HOME", folder.path());
    let said = Run::of(&mut command, b"").failure(0);
    assert!(said.contains("did you mean 'while'?") && said.contains("all is well"), "{said}");
}
