//! The combinators alone. All read their tokens with the same functions, have an empty error
//! type and only do sums, so that what differs is the loop.

mod ours;
#[cfg(feature = "peers")]
mod peers;
mod tokens;

use std::hint::black_box;
use std::time::Duration;

use anyhow::{Result, ensure};
use fastrand::Rng;

use super::{figures, heading, row};
use crate::measure::{interleave, millis};
use crate::options::Options;
use tokens::Text;

/// The value of a whole input.
type Evaluate<I> = fn(I) -> Option<u64>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Left,
    Right,
    /// Two levels, a prefix operator and parentheses.
    Table,
}

pub fn run(options: &Options) -> Result<()> {
    for (name, shape) in [("left", Shape::Left), ("right", Shape::Right), ("table", Shape::Table)] {
        for (length, terms) in [("long", options.size / 4), ("short", 4)] {
            let lines: Vec<String> = generate(shape, terms.max(1), options.size);
            let text: Vec<&str> = lines.iter().map(String::as_str).collect();
            let bytes: Vec<&[u8]> = lines.iter().map(String::as_bytes).collect();
            race(&format!("{name}-{length}-str"), shape, &text, options)?;
            race(&format!("{name}-{length}-bytes"), shape, &bytes, options)?;
        }
    }
    Ok(())
}

fn race<I: Text>(name: &str, shape: Shape, lines: &[I], options: &Options) -> Result<()> {
    if !options.wants_workload(name) {
        return Ok(());
    }
    let mut contenders: Vec<(&str, Evaluate<I>)> = ours::all(shape);
    #[cfg(feature = "peers")]
    contenders.extend(peers::all(shape));
    let (baseline, expected): (&str, Evaluate<I>) = contenders[0];
    contenders.retain(|(name, _)| *name == baseline || options.wants_contender(name));
    for (contender, evaluate) in &contenders {
        let agrees = |line: &I| evaluate(*line).is_some_and(|value| Some(value) == expected(*line));
        ensure!(lines.iter().all(agrees), "{contender} is wrong on {name}");
    }

    let times: Vec<Duration> = interleave(options.rounds, contenders.len(), |index| {
        lines.iter().for_each(|line| _ = black_box(contenders[index].1(*line)));
    });
    heading(&[name, "× by hand", "ms"]);
    for ((contender, _), time) in contenders.iter().zip(&times) {
        row(contender, figures([time.div_duration_f64(times[0]), millis(*time)]));
    }
    Ok(())
}

/// Expressions of about `terms` terms each, to about `size` bytes in all.
fn generate(shape: Shape, terms: usize, size: usize) -> Vec<String> {
    let mut random: Rng = Rng::with_seed(1);
    let line = |_| {
        let mut text: String = String::new();
        expression(&mut text, &mut random, shape, terms);
        text
    };
    (0..(size / (4 * terms)).max(1)).map(line).collect()
}

fn expression(text: &mut String, random: &mut Rng, shape: Shape, terms: usize) {
    let signs: &[char] = if shape == Shape::Table { &['+', '-', '*', '&'] } else { &['+', '-'] };
    for term in 0..terms {
        if term > 0 {
            text.push(signs[random.usize(..signs.len())]);
        }
        match random.u8(..12) {
            0 if shape == Shape::Table => {
                text.push('(');
                expression(text, random, shape, 3);
                text.push(')');
            }
            1 if shape == Shape::Table => *text += &format!("-{}", random.u32(..1000)),
            _ => *text += &random.u32(..1000).to_string(),
        }
    }
}
