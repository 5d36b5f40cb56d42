//! Runs the `console` blocks of the README and the docs, so that they stay true.
//!
//! A page runs from top to bottom in a copy of the repository. A block marked `file:NAME` is saved
//! under that name. In a `console` block, each `$ command` is followed by its output, standard
//! error included, and a line `...` stands for any lines. A block marked `in:PATH` has to stand in
//! that file of the repository, which other tests build and run.

use std::fs;
use std::path::{Path, PathBuf};

use pretty_assertions::StrComparison;

use crate::support::{BINARY, Folder, Run, root};

#[test]
fn every_console_block_is_true() {
    let mut pages: Vec<PathBuf> =
        fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.sort();
    pages.push(root().join("README.md"));
    let faults: Vec<String> = pages.iter().flat_map(|page| faults_of(page)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn faults_of(page: &Path) -> Vec<String> {
    let folder = Folder::new();
    copy(&root(), folder.path());
    let mut faults = Vec::new();
    for (info, lines) in blocks(&fs::read_to_string(page).unwrap()) {
        if let Some(path) = info.split_whitespace().find_map(|word| word.strip_prefix("in:"))
            && !folder.read(path).contains(&lines.join("\n"))
        {
            faults.push(format!("{}: a block is not in {path}", page.display()));
        }
        if let Some(name) = info.split_whitespace().find_map(|word| word.strip_prefix("file:")) {
            folder.write(name, lines.join("\n") + "\n");
        } else if info == "console" {
            for step in lines.chunk_by(|_, next| !next.starts_with("$ ")) {
                let fault = run_step(&folder, step);
                faults.extend(fault.map(|fault| format!("{}: {fault}", page.display())));
            }
        }
    }
    faults
}

/// The info string and the lines of each fenced block.
fn blocks(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut blocks = Vec::new();
    let mut lines = page.lines();
    while let Some(opening) = lines.find(|line| line.trim_start().starts_with("```")) {
        let info = opening.trim_start().trim_start_matches('`');
        let fence = &opening[..opening.len() - info.len()];
        let indent = &fence[..fence.find('`').unwrap()];
        let body = lines.by_ref().take_while(|line| line.trim_end() != fence);
        let body = body.map(|line| line.strip_prefix(indent).unwrap_or(line));
        blocks.push((info.trim(), body.collect()));
    }
    blocks
}

/// Runs a command, which goes on after a line that ends in a backslash, and checks its output.
fn run_step(folder: &Folder, step: &[&str]) -> Option<String> {
    let length = 1 + step.iter().take_while(|line| line.ends_with('\\')).count();
    let (command, wanted) = (step[..length].join("\n"), &step[length..]);
    let Some(command) = command.strip_prefix("$ ") else {
        return Some(format!("`{command}` follows no command"));
    };
    let mut path = vec![Path::new(BINARY).parent().unwrap().to_owned()];
    path.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap()));
    let mut shell = folder.command("sh");
    shell.env("PATH", std::env::join_paths(path).unwrap());
    let output = Run::of(shell.arg("-c").arg(format!("exec 2>&1\n{command}")), b"").stdout;
    let got: Vec<&str> = output.trim_end().lines().map(str::trim_end).collect();
    let wanted = wanted.join("\n");
    let lines: Vec<&str> = wanted.trim_end().lines().map(str::trim_end).collect();
    (!matches(&lines, &got))
        .then(|| format!("$ {command}\n{}", StrComparison::new(&wanted, &got.join("\n"))))
}

fn matches(wanted: &[&str], got: &[&str]) -> bool {
    match wanted {
        [] => got.is_empty(),
        ["...", rest @ ..] => (0..=got.len()).any(|skipped| matches(rest, &got[skipped..])),
        [line, rest @ ..] => got.first() == Some(line) && matches(rest, &got[1..]),
    }
}

fn copy(from: &Path, to: &Path) {
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (name, kind) = (entry.file_name(), entry.file_type().unwrap());
        if kind.is_file() {
            fs::copy(entry.path(), to.join(name)).unwrap();
        } else if kind.is_dir() && name != "target" && !name.to_string_lossy().starts_with('.') {
            fs::create_dir(to.join(&name)).unwrap();
            copy(&entry.path(), &to.join(name));
        }
    }
}

#[test]
fn the_pictures_of_the_fold_are_what_tailfold_draws() {
    let folder = Folder::new().file("sum.bnf", "E → E - T | T\nT → id");
    for (name, text) in [("turn-0", "a"), ("turn-1", "a - b"), ("turn-2", "a - b - c")] {
        let drawn = folder.run(&["parse", "sum.bnf", "--format", "svg", "-e", text]).success();
        assert!(
            drawn == fs::read_to_string(root().join(format!("docs/images/{name}.svg"))).unwrap(),
            "{name}"
        );
    }
}

#[test]
fn a_false_block_is_caught() {
    let folder = Folder::new();
    assert_eq!(run_step(&folder, &["$ echo a; echo b >&2; \\", "echo c", "a", "...", "c"]), None);
    assert!(run_step(&folder, &["$ echo a; echo b", "a"]).is_some());
    assert!(run_step(&folder, &["$ echo a", "...", "b"]).is_some());
}
