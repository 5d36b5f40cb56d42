//! Seeded inputs of about a given size.

use fastrand::Rng;

/// Some of these start like keywords.
const NAMES: &[&str] =
    &["x", "y", "i", "count", "total", "letter", "iffy", "max_width", "row2", "returned"];
const STRINGS: &[&str] = &[
    "",
    "ok",
    "a string of the length that prose has, more or less",
    r#"a \"quoted\" word\n"#,
    r"caf\u00e9",
    "größer als 東京",
];

struct Writer {
    random: Rng,
    text: String,
}

/// Writes `item`s with `between` between them, until there are `size` bytes.
fn fill(size: usize, between: &str, item: impl Fn(&mut Writer)) -> String {
    let mut writer: Writer = Writer { random: Rng::with_seed(1), text: String::new() };
    item(&mut writer);
    while writer.text.len() < size {
        writer.text += between;
        item(&mut writer);
    }
    writer.text
}

pub fn json(size: usize) -> String {
    format!("[{}]\n", fill(size, ",\n", |writer| writer.object(1)))
}

pub fn arithmetic(size: usize) -> String {
    fill(size, " +\n", |writer| writer.expression(4))
}

pub fn statements(size: usize) -> String {
    fill(size, "", |writer| writer.statement(0))
}

pub fn toml(size: usize) -> String {
    fill(size, "\n", |writer| {
        writer.template("# One more entry.\n[[servers.N]]\nN = D\nname = S # why\n", 0);
        writer.template("ports = [ D, D, D ]\nowner.N = { id = D, active = true }\n", 0);
        writer.template("since = 1979-05-27t07:32:00z\npath = 'c:\\temp'\n", 0);
    })
}

impl Writer {
    fn pick(&mut self, choices: &[&str]) {
        self.text += choices[self.random.usize(..choices.len())];
    }

    /// Writes `template`. Its capitals stand for a name, digits, a string, an expression and a
    /// block.
    fn template(&mut self, template: &str, depth: usize) {
        for character in template.chars() {
            match character {
                'N' => self.pick(NAMES),
                'D' => self.number(),
                'S' => {
                    self.text += "\"";
                    self.pick(STRINGS);
                    self.text += "\"";
                }
                'E' => self.expression(1),
                'B' => self.block(depth),
                other => self.text.push(other),
            }
        }
    }

    fn number(&mut self) {
        let digits: u32 = self.random.u32(1..6);
        self.text += &self.random.u32(..10u32.pow(digits)).to_string();
        self.pick(&["", "", "", "", "", "", ".5", ".0625", "e-3"]);
    }

    fn indent(&mut self, depth: usize) {
        self.text.extend(std::iter::repeat_n("  ", depth));
    }

    fn object(&mut self, depth: usize) {
        self.text += "{";
        for member in 0..self.random.usize(..8) {
            self.text += if member == 0 { "\n" } else { ",\n" };
            self.indent(depth);
            self.template("\"N\": ", depth);
            match self.random.u8(..8) {
                0 if depth < 5 => self.object(depth + 1),
                0 | 1 => self.pick(&["true", "false", "null", "[]"]),
                2 => self.template("[D, -D, [D, S]]", depth),
                3 | 4 => self.number(),
                _ => self.template("S", depth),
            }
        }
        self.text += "}";
    }

    fn expression(&mut self, depth: usize) {
        for operand in 0..self.random.usize(1..5) {
            if operand > 0 {
                self.pick(&[" + ", " - ", " * ", " / "]);
            }
            match self.random.u8(..7) {
                0 if depth > 0 => {
                    self.text += "(";
                    self.expression(depth - 1);
                    self.text += ")";
                }
                0..4 => self.number(),
                _ => self.pick(NAMES),
            }
        }
    }

    fn statement(&mut self, depth: usize) {
        const SIMPLE: [&str; 6] =
            ["let N = E;", "let N = D;", "N = E;", "N();", "N(E, N);", "return E;"];
        const NESTED: [&str; 3] = ["if E < D B", "if N == E B else B", "while N < E B"];
        let forms: &[&str] = if depth < 3 && self.random.u8(..4) == 0 { &NESTED } else { &SIMPLE };
        let form: &str = forms[self.random.usize(..forms.len())];
        self.indent(depth);
        self.template(form, depth);
        self.text += "\n";
    }

    fn block(&mut self, depth: usize) {
        self.text += "{\n";
        for _ in 0..self.random.usize(..5) {
            self.statement(depth + 1);
        }
        self.indent(depth);
        self.text += "}";
    }
}
