//! What a tree works out only when it is first asked.

use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use super::{NONE, Node, Tree};
use crate::source::LineIndex;

/// Finds the fields of a tree. Parsing does not, so they cost nothing until they are wanted.
type Namer = dyn Fn(&Tree<'_>) -> Fields + Send + Sync + RefUnwindSafe;

#[derive(Clone, Default)]
pub(super) struct Notes {
    /// `None` if the grammar has no fields.
    namer: Option<Arc<Namer>>,
    found: OnceLock<Box<Found>>,
}

#[derive(Clone, Default)]
struct Found {
    fields: OnceLock<Fields>,
    /// By node.
    parents: OnceLock<Vec<u32>>,
    lines: OnceLock<LineIndex>,
}

#[derive(Clone, Default)]
pub(crate) struct Fields {
    pub names: Arc<[Box<str>]>,
    /// By node, an index into `names`. Any greater number is no field.
    pub of_nodes: Vec<u32>,
}

impl Tree<'_> {
    #[cfg(feature = "grammar")]
    pub(crate) fn name_with(
        &mut self,
        namer: impl Fn(&Tree<'_>) -> Fields + Send + Sync + 'static,
    ) {
        // A namer only reads and fills caches.
        let namer = std::panic::AssertUnwindSafe(namer);
        self.notes.namer = Some(Arc::new(move |tree: &Tree<'_>| (*namer)(tree)));
    }

    #[inline]
    pub(super) fn fields(&self) -> Option<&Fields> {
        let namer = self.notes.namer.as_ref()?;
        Some(self.found().fields.get_or_init(|| namer(self)))
    }

    pub(super) fn parents(&self) -> &[u32] {
        self.found().parents.get_or_init(|| {
            let mut parents = vec![NONE; self.records.len()];
            for parent in self.root().descendants().filter(|it| !it.record().is_word()) {
                parent
                    .children()
                    .for_each(|child: Node<'_>| parents[child.index as usize] = parent.index);
            }
            parents
        })
    }

    pub(super) fn lines(&self) -> &LineIndex {
        self.found().lines.get_or_init(|| LineIndex::new(&self.text))
    }

    #[inline]
    fn found(&self) -> &Found {
        self.notes.found.get_or_init(Box::default)
    }
}
