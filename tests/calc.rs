//! `tailfold calc`. The tests of compiled programs need `cc`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use pretty_assertions::assert_eq;

use crate::support::{BINARY, Folder, Run, tailfold};

const MIN: &str = "-9223372036854775808";
const MAX: &str = "9223372036854775807";

const VALUES: &[(&str, &str)] = &[
    ("8 - 3 - 2", "3"),
    ("100 / 10 / 5", "2"),
    ("1 + 2 * (3 + 4) % 5", "5"),
    ("2 ^ 3 ^ 2", "512"),
    ("-2 ^ 2", "-4"),
    ("(-2) ^ 2", "4"),
    ("2 * -3 ^ --2", "-18"),
    ("-7 / 2", "-3"),
    ("-7 % 2", "-1"),
    ("7 % -2", "1"),
    ("010", "10"),
    ("0 ^ 0", "1"),
    (MAX, MAX),
    (MIN, MIN),
    ("(-2) ^ 63", MIN),
    ("-4611686018427387904 * 2", MIN),
    ("-9223372036854775808 % -1", "0"),
    ("(-1) ^ 9223372036854775807", "-1"),
    ("(-1) ^ 4294967296", "1"),
    ("0 ^ 4294967296", "0"),
];

const MISTAKES: &[(&str, &str)] = &[
    ("1 / (2 - 2)", "3: division by zero"),
    ("1 % 0 + nothing", "3: division by zero"),
    ("9223372036854775807 + 1", "21: overflow"),
    ("-9223372036854775808 - 1", "22: overflow"),
    ("-9223372036854775808 / -1", "22: overflow"),
    ("-1 * -9223372036854775808", "4: overflow"),
    ("--9223372036854775808", "1: overflow"),
    ("9223372036854775808", "1: overflow"),
    ("2 ^ 63", "3: overflow"),
    ("2 ^ 4294967296", "3: overflow"),
    ("2 ^ -1", "3: negative exponent"),
    ("é = 1 + é", "9: unknown variable `é`"),
];

fn interpreted(program: &str) -> Run {
    Folder::new().pipe(&["calc", "--reports", "line"], program)
}

fn compiled(program: &str) -> Run {
    let folder = Folder::new();
    let mut build = folder.command(BINARY);
    build.args(["calc", "--compile", "an out"]);
    build.env("CC", "cc -std=c99 -pedantic -Wall -Wextra -Werror");
    assert_eq!(Run::of(&mut build, program.as_bytes()).success(), "");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    Run::of(&mut folder.command(folder.path().join("an out").to_str().unwrap()), b"")
}

/// What the calculator does, given that the compiled program does the same.
#[track_caller]
fn both(program: &str) -> Run {
    let (ours, theirs) = (interpreted(program), compiled(program));
    assert_eq!(
        (ours.status, &ours.stdout, &ours.stderr),
        (theirs.status, &theirs.stdout, &theirs.stderr)
    );
    ours
}

fn lines<'a>(lines: impl IntoIterator<Item = &'a str>) -> String {
    lines.into_iter().flat_map(|line| [line, "\n"]).collect()
}

#[test]
fn operators_have_their_usual_meaning() {
    let program = lines(VALUES.iter().map(|case| case.0));
    assert_eq!(both(&program).success(), lines(VALUES.iter().map(|case| case.1)));
}

#[test]
fn a_mistake_stops_the_run_at_its_place() {
    for (statement, report) in MISTAKES {
        let run = both(&format!("7\n\n{statement}\n8\n"));
        assert_eq!(run.stdout, "7\n");
        assert_eq!(run.failure(1), format!("<stdin>:3:{report}\n"));
    }
}

#[test]
fn variables_may_have_any_name() {
    let program = "int = 1\nmain = int + 1 # */ \\\nprintf = main * 3\nstack = printf\n\
                   größe = stack\nint = int + größe\nint\n";
    assert_eq!(both(program).success(), "7\n");
    assert_eq!(both("").success(), "");
}

#[test]
fn compiled_programs_agree_on_random_statements() {
    let mut random = fastrand::Rng::with_seed(1);
    // The longer program becomes a table.
    for statements in [100, 1500] {
        let mut program = "x = 5\n".to_owned();
        for _ in 0..statements {
            let [a, b, c] = [(); 3].map(|()| random.i64(-999..999) | 1);
            let [p, q] = [(); 2].map(|()| random.choice(['+', '-', '*', '/', '%']).unwrap());
            program += &format!("x = ({a} {p} {b} - -x ^ {}) % 1000\nx {q} {c}\n", random.u8(..4));
        }
        let run = both(&(program + "x / 0"));
        assert_eq!((run.status, run.stdout.lines().count()), (1, statements));
    }
}

#[test]
fn chains_and_nesting_have_no_limit() {
    let count = 20_000;
    let program = lines([
        &*format!("0{}", "+1".repeat(count)),
        &format!("{}2", "1^".repeat(count)),
        &format!("{}3", "-".repeat(count)),
        &format!("{}4{}", "(1+".repeat(count), ")".repeat(count)),
    ]);
    assert_eq!(both(&program).success(), "20000\n1\n3\n20004\n");
}

#[test]
fn steps_show_each_fold() {
    let run = tailfold(&["calc", "--steps", "-e", "x = 1 - 2 * 3", "-e", "-x ^ 2"]);
    let steps = ["2 * 3 = 6", "1 - 6 = -5", "(-5) ^ 2 = 25", "-(25) = -25", "-25"];
    assert_eq!(run.success(), lines(steps));
}

#[test]
fn a_syntax_error_says_what_was_expected() {
    for (statement, report) in [
        ("1 + ", "4: expected '-', '(', a number or a name, found the end of the line"),
        ("(1 two)", "4: expected an operator or ')', found 'two'"),
        ("1.5", "2: expected an operator or the end of the line, found '.'"),
        ("x = y = 1", "7: expected an operator or the end of the line, found '='"),
    ] {
        assert_eq!(interpreted(statement).failure(1), format!("<stdin>:1:{report}\n"));
    }
    let run = tailfold(&["calc", "--emit-c", "-e", "1", "-e", "1 +"]);
    assert_eq!((run.status, run.stdout.as_str()), (1, ""));
}

#[test]
fn input_may_be_saved_in_any_usual_way() {
    let utf16: Vec<u8> = "\u{feff}1\r\n2".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [&b"\xEF\xBB\xBF1\r\n2\r\n"[..], b"1\r2", b"\t1 \n\n# none\n2", &utf16] {
        let folder = Folder::new().file("sums", bytes);
        assert_eq!(folder.run(&["calc", "sums"]).success(), "1\n2\n");
        assert_eq!(folder.pipe(&["calc"], bytes).success(), "1\n2\n");
    }
    let legacy = b"1\n2 # caf\xE9";
    assert!(Folder::new().pipe(&["calc"], legacy).failure(1).contains("<stdin>:2:8"));
    assert_eq!(Folder::new().pipe(&["calc", "--encoding", "latin1"], legacy).success(), "1\n2\n");
    assert!(tailfold(&["calc", "absent"]).failure(2).contains("cannot read absent"));
}

#[test]
fn a_pipe_gets_each_answer_at_once() {
    let folder = Folder::new();
    let mut command = folder.command(BINARY);
    let mut child =
        command.arg("calc").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"6 * 7\n").unwrap();
    let answer = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!((answer.as_str(), child.wait().unwrap().code()), ("42", Some(0)));
}

#[test]
fn a_failed_build_leaves_the_old_program() {
    let folder = Folder::new().file("sums", "1").file("out", "old");
    for (compiler, out, report) in [
        ("no-such-compiler", "out", "cannot run the C compiler `no-such-compiler`"),
        ("false", "out", "`false` built no program"),
        ("true", "out", "`true` built no program"),
        ("cc", "sums", "cannot write sums: this command reads it"),
        ("cc", ".", "it is not a regular file"),
        ("cc", "absent/out", "cannot write absent/out"),
    ] {
        let mut command = folder.command(BINARY);
        let run =
            Run::of(command.args(["calc", "sums", "--compile", out]).env("CC", compiler), b"");
        let stderr = run.failure(2);
        assert!(stderr.contains(report), "{stderr}");
    }
    assert_eq!((folder.read("out").as_str(), folder.read("sums").as_str()), ("old", "1"));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}
