//! Lays out a graph whose loops each have one entry.

use super::loops::Loops;
use super::{Block, DEEPEST, DONE, Graph, Node, Statement, dominators, negated};

/// `None` if the code would nest too deeply.
pub(super) fn run(graph: &Graph, loops: &Loops) -> Option<Block> {
    let count: usize = graph.0.len();
    let mut layout: Layout<'_> = Layout {
        graph,
        loops,
        after_node: vec![Vec::new(); count],
        after_loop: vec![Vec::new(); count],
        is_placed: vec![false; count],
        is_reached: vec![false; count],
        has_label: vec![false; count],
        open: Vec::new(),
    };
    layout.place();
    layout.sequence(0, None, 0)
}

struct Layout<'g> {
    graph: &'g Graph,
    loops: &'g Loops,
    /// The nodes that stand after each decision, in order. Its branches meet there.
    after_node: Vec<Vec<usize>>,
    /// The nodes that stand after each loop.
    after_loop: Vec<Vec<usize>>,
    /// Whether a node is in one of those lists. Any other stands where its one way in is.
    is_placed: Vec<bool>,
    /// Whether some code goes on to the place of a node.
    is_reached: Vec<bool>,
    /// Whether it does so by leaving a labelled block.
    has_label: Vec<bool>,
    /// The loops around the code at hand, each with the node that comes after it.
    open: Vec<(usize, Option<usize>)>,
}

impl Layout<'_> {
    fn place(&mut self) {
        let count: usize = self.graph.0.len();
        let mut ways_in: Vec<usize> = vec![0; count];
        let mut ways_out: Vec<usize> = vec![0; count];
        for (source, node) in self.graph.0.iter().enumerate() {
            for target in node.targets() {
                ways_in[target] += usize::from(!self.loops.around[source].contains(&target));
                if let Some(head) = self.loops.left(source, target) {
                    ways_out[head] += usize::from(!self.is_exit(target));
                }
            }
        }
        for (node, above) in dominators::immediate(self.graph) {
            let is_meeting: bool = ways_in[node] > 1;
            let list: &mut Vec<usize> = match self.loops.left(above, node) {
                Some(head) if is_meeting || (ways_out[head] == 1 && !self.is_exit(node)) => {
                    &mut self.after_loop[head]
                }
                None if is_meeting => &mut self.after_node[above],
                _ => continue,
            };
            list.push(node);
            self.is_placed[node] = true;
        }
    }

    /// Whether it is a return that may as well stand where it is reached. A rule's end may not.
    fn is_exit(&self, node: usize) -> bool {
        matches!(&self.graph.0[node], Node::Exit(value) if value != DONE)
    }

    /// The code from `node` on. To run off its end is to go on at `end`.
    fn sequence(&mut self, node: usize, end: Option<usize>, depth: usize) -> Option<Block> {
        let mut block: Block = Vec::new();
        let mut next: Option<usize> = Some(node);
        while let Some(node) = next {
            next = if self.loops.is_head(node) {
                let after: Vec<usize> = self.after_loop[node].clone();
                self.open.push((node, after.first().copied().or(end)));
                let mut body: Block = Vec::new();
                if let Some(rest) = self.node(node, &mut body, Some(node), depth + 1)? {
                    body.extend(self.sequence(rest, Some(node), depth + 1)?);
                }
                self.open.pop();
                self.join(vec![Statement::Loop(node, body)], &after, &mut block, depth)?
            } else {
                self.node(node, &mut block, end, depth)?
            };
        }
        Some(block)
    }

    /// Adds the code of `node`, and returns the node whose code comes next, if any.
    fn node(
        &mut self,
        node: usize,
        block: &mut Block,
        end: Option<usize>,
        depth: usize,
    ) -> Option<Option<usize>> {
        if depth > DEEPEST {
            return None;
        }
        let after: Vec<usize> = self.after_node[node].clone();
        let own_end: Option<usize> = after.first().copied().or(end);
        let inner: usize = depth + after.len().max(1);
        let statement: Statement = match &self.graph.0[node] {
            Node::Exit(value) => Statement::Exit(value.clone()),
            Node::Do(steps, next) => {
                block.extend(steps.iter().cloned().map(Statement::Do));
                return Some(self.go_on(*next, block, end));
            }
            // An early return keeps a chain of tests flat.
            Node::If(condition, yes, no)
                if after.is_empty()
                    && self.is_exit(*no)
                    && !self.is_placed[*no]
                    && !self.is_exit(*yes) =>
            {
                let exit: Block = self.sequence(*no, None, depth)?;
                block.push(Statement::If(negated(condition), exit, Vec::new()));
                return Some(self.go_on(*yes, block, end));
            }
            Node::If(condition, yes, no) => {
                let yes: Block = self.branch(*yes, own_end, inner)?;
                Statement::If(condition.clone(), yes, self.branch(*no, own_end, inner)?)
            }
            Node::Match(subject, arms) => {
                let arms = arms.iter().map(|(pattern, target)| {
                    Some((pattern.clone(), self.branch(*target, own_end, inner)?))
                });
                Statement::Match(subject.clone(), arms.collect::<Option<_>>()?)
            }
        };
        self.join(vec![statement], &after, block, depth)
    }

    /// Adds `code` and the nodes that stand `after` it, but for the last, which it returns.
    fn join(
        &mut self,
        mut code: Block,
        after: &[usize],
        block: &mut Block,
        depth: usize,
    ) -> Option<Option<usize>> {
        if after.len() > DEEPEST {
            return None;
        }
        for (index, &node) in after.iter().enumerate() {
            if self.has_label[node] {
                code = vec![Statement::Labelled(self.label(node), code)];
            }
            if let Some(&next) = after.get(index + 1).filter(|_| self.is_reached[node]) {
                code.extend(self.sequence(node, Some(next), depth + after.len())?);
            }
        }
        block.extend(code);
        Some(after.last().copied().filter(|&last| self.is_reached[last]))
    }

    fn branch(&mut self, target: usize, end: Option<usize>, depth: usize) -> Option<Block> {
        let mut block: Block = Vec::new();
        match self.go_on(target, &mut block, end) {
            Some(node) => self.sequence(node, end, depth),
            None => Some(block),
        }
    }

    /// Returns `target` if its code stands right here, and otherwise adds the way to it.
    fn go_on(&mut self, target: usize, block: &mut Block, end: Option<usize>) -> Option<usize> {
        let is_open: bool = self.open.iter().any(|&(head, _)| head == target);
        if !is_open && !self.is_placed[target] {
            return Some(target);
        }
        let ended = self.open.iter().rfind(|&&(_, after)| after == Some(target));
        match (ended, &self.graph.0[target]) {
            _ if end == Some(target) => {}
            (Some(&(head, _)), _) => block.push(Statement::Break(head)),
            _ if is_open => block.push(Statement::Continue(target)),
            (None, Node::Exit(value)) => {
                block.push(Statement::Exit(value.clone()));
                return None;
            }
            (None, _) => {
                self.has_label[target] = true;
                block.push(Statement::Break(self.label(target)));
            }
        }
        self.is_reached[target] = true;
        None
    }

    /// Names the block that ends before `node`. A loop has the number of its head.
    fn label(&self, node: usize) -> usize {
        self.graph.0.len() + node
    }
}
