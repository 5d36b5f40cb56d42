//! Adds leaves for the text that no leaf covers.

use std::sync::Arc;

use super::{Kinds, LEAF, NONE, Record, Tree, UP};

/// A stretch of the input, and the kind of leaf that it makes if no other leaf covers it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub kind: u32,
    pub start: u32,
    pub end: u32,
}

impl Tree<'_> {
    /// Puts each gap between leaves under the lowest node that spans it, cut as `pieces` are, which
    /// are in order. Text outside them has the kind `other`. `kinds` extend the tree's own, and
    /// `root` is for a node over a tree that is just a leaf.
    pub(crate) fn add_trivia(
        &mut self,
        kinds: Arc<Kinds>,
        pieces: &[Piece],
        other: u32,
        root: u32,
    ) {
        let size = self.text.len() as u32;
        let top = self.root();
        if top.is_leaf() && top.text().len() < size as usize {
            let first_child = std::mem::replace(&mut self.root, self.records.len() as u32);
            self.records[first_child as usize].next = self.root | UP;
            self.records.push(Record { kind: root, start: 0, end: size, first_child, next: UP });
        }
        let top: Record = self.records[self.root as usize];
        if top.is_word() {
            self.records[self.root as usize].first_child = self.records.len() as u32;
            self.records.push(top.inner(self.root));
        }
        let top = &mut self.records[self.root as usize];
        (top.start, top.end) = (0, size);
        let parents =
            self.root().descendants().filter(|it| !it.is_leaf() && !it.record().is_word());
        let mut children: Vec<u32> = Vec::new();
        for parent in parents.map(|node| node.index).collect::<Vec<u32>>() {
            let Record { start: mut done, end, first_child: mut child, .. } =
                self.records[parent as usize];
            while child != NONE && child & UP == 0 {
                let record = self.records[child as usize];
                self.fill(done..record.start, pieces, other, &mut children);
                children.push(child);
                (done, child) = (done.max(record.end), record.next);
            }
            self.fill(done..end, pieces, other, &mut children);
            let link = |next: u32, child: u32| {
                self.records[child as usize].next = next;
                child
            };
            let first = children.drain(..).rfold(parent | UP, link);
            self.records[parent as usize].first_child = if first & UP == 0 { first } else { NONE };
        }
        self.kinds = kinds;
    }

    fn fill(
        &mut self,
        mut gap: std::ops::Range<u32>,
        pieces: &[Piece],
        other: u32,
        leaves: &mut Vec<u32>,
    ) {
        while !gap.is_empty() {
            let (kind, end) = match pieces.get(pieces.partition_point(|it| it.end <= gap.start)) {
                Some(piece) if piece.start <= gap.start => (piece.kind, piece.end.min(gap.end)),
                Some(piece) => (other, piece.start.min(gap.end)),
                None => (other, gap.end),
            };
            leaves.push(self.records.len() as u32);
            self.records.push(Record { kind, start: gap.start, end, first_child: LEAF, next: UP });
            gap.start = end;
        }
    }
}
