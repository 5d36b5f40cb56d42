//! The scanner's classes of characters, as tables.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::grammar::CharSet;

/// More ranges than this, beyond ASCII, are written once and shared.
const LONGEST_LIST: usize = 3;

#[derive(Default)]
pub(super) struct Tables(IndexSet<CharSet, FxBuildHasher>);

impl Tables {
    /// A reference to the table of `set`.
    pub fn class(&mut self, set: CharSet) -> String {
        format!("&CLASS_{}", 1 + self.0.insert_full(set).0)
    }

    pub fn write(&self) -> Vec<String> {
        let ascii: CharSet = CharSet::from_code_points(0, 0x7F);
        let mut known: FxHashMap<CharSet, String> = FxHashMap::default();
        let (mut tables, mut shared): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
        for (set, number) in self.0.iter().zip(1..) {
            let wide: CharSet = set.without(&ascii);
            let range = |&(first, last): &(char, char)| format!("{}..={}", byte(first), byte(last));
            let narrow: Vec<String> = set.without(&wide).ranges().iter().map(range).collect();
            let bounds = wide.ranges().iter().flat_map(|&(first, last)| [first, last]);
            let bounds: Vec<String> = bounds.map(|c| format!("{:#X}", u32::from(c))).collect();
            let mut list: String = format!("&[{}]", bounds.join(", "));
            if wide.ranges().len() > LONGEST_LIST {
                let name: String = format!("WIDE_{}", 1 + known.len());
                let define = || {
                    let comment: &str = "/// The first and the last code point of each range.";
                    shared.push(format!("{comment}\nconst {name}: &[u32] = {list};"));
                    name
                };
                list = known.entry(wide).or_insert_with(define).clone();
            }
            let narrow: String = narrow.join(", ");
            tables.push(format!("static CLASS_{number}: Class = Class::new(&[{narrow}], {list});"));
        }
        tables.into_iter().chain(shared).collect()
    }
}

/// The literal for `c`, which is ASCII.
pub(super) fn byte(c: char) -> String {
    if c == '"' { "b'\"'".to_owned() } else { format!("b'{}'", (c as u8).escape_ascii()) }
}
