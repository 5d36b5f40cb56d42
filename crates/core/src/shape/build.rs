//! Builds the tree of a finished derivation, from the top down.

use super::{Action, Assembler, Effect, Emit, Form, Output, Shapes};
use crate::cfg::{Kind, ProductionId};
use crate::derivation::{Content, Derivation, NodeId};
use crate::lexer::Token;
use crate::limits::Exceeded;
use crate::tree::{Builder, Mark};
use crate::work::Work;

#[derive(Clone, Copy)]
enum Task {
    /// With the output of the rule that it stands in, and whether it is repeated there.
    Visit(NodeId, Output, bool),
    /// An operator of the production, or what holds some turns of it, or the operand of a turn.
    Turn(NodeId, ProductionId),
    /// Ends a turn of a chain.
    Fold,
    /// Ends a rule that has a mark.
    Finish(Effect),
}

struct Build<'a> {
    shapes: &'a Shapes,
    derivation: &'a Derivation,
    /// Those that are still to come. The last is the end of the input.
    tokens: &'a [Token],
    assembler: Assembler,
    /// Where each rule under way began, and the kind of node that its last operator names.
    marks: Vec<(Mark, Option<u32>)>,
    tasks: Vec<Task>,
}

impl Shapes {
    /// `tokens` are all of the input's, and its end.
    pub fn build(
        &self,
        derivation: &Derivation,
        tokens: &[Token],
        work: &mut Work,
    ) -> Result<Builder, Exceeded> {
        let mut build = Build {
            shapes: self,
            derivation,
            tokens,
            assembler: Assembler::default(),
            marks: vec![(Mark::default(), None)],
            tasks: vec![Task::Visit(derivation.root, self.output(), false)],
        };
        while let Some(task) = build.tasks.pop() {
            // Empty nodes are shared, so there may be exponentially many.
            work.spend(2)?;
            match task {
                Task::Visit(node, outer, is_repeated) => build.visit(node, outer, is_repeated),
                Task::Turn(node, production) => build.turn(node, production),
                Task::Fold => build.act(Effect::None),
                Task::Finish(effect) => {
                    build.act(effect);
                    build.marks.pop();
                }
            }
        }
        Ok(build.assembler.builder)
    }
}

impl Build<'_> {
    fn visit(&mut self, node: NodeId, outer: Output, is_repeated: bool) {
        let (shapes, cfg, node) = (self.shapes, &*self.shapes.cfg, self.derivation.nodes[node]);
        let (production, last) = match node.content {
            Content::Terminal(set) => return self.shift(shapes.emit(&cfg[set].spelling, outer)),
            Content::Production(production, last) => (production, last),
        };
        let (owner, children) = (cfg.owner(production), self.derivation.backwards(last));
        if owner.kind != Kind::Rule {
            let is_repeated = is_repeated || owner.is_repeated;
            return self.tasks.extend(children.map(|child| Task::Visit(child, outer, is_repeated)));
        }
        let output = shapes.output_of(owner.rule, outer, is_repeated || node.is_repeated);
        if let Some(emit) = shapes.as_terminal(owner.rule, output) {
            return self.shift(emit);
        }
        let (effect, form) = (shapes.effect(production, output), shapes.form(production, output));
        if effect != Effect::None || form != Form::Plain {
            self.marks.push((self.assembler.builder.mark(self.tokens[0].start), None));
            self.tasks.push(Task::Finish(effect));
        }
        let inner = if shapes.is_opaque(owner.rule, output) { Output::Nothing } else { output };
        let is_letter = shapes.is_letter(production, output);
        if form == Form::Plain {
            return self.tasks.extend(children.map(|child| Task::Visit(child, inner, is_letter)));
        }
        let is_action = |child: NodeId| match self.derivation.nodes[child].content {
            Content::Production(it, _) => cfg.owner(it).kind == Kind::Action,
            Content::Terminal(_) => false,
        };
        let items = children.filter(|&child| !is_action(child));
        let tasks = (0..items.clone().count()).rev().zip(items).map(|(at, item)| match form {
            Form::Operation(operator) if at == operator => Task::Turn(item, production),
            Form::Chain if at > 0 => Task::Turn(item, production),
            Form::Parentheses if at != 1 => Task::Visit(item, Output::Nothing, false),
            _ => Task::Visit(item, inner, false),
        });
        self.tasks.extend(tasks);
    }

    fn turn(&mut self, node: NodeId, production: ProductionId) {
        let innermost = self.marks.len() - 1;
        match (self.marks[innermost].1, self.derivation.nodes[node].content) {
            (Some(_), _) => {
                self.tasks.extend([Task::Fold, Task::Visit(node, Output::Trees, false)])
            }
            (None, Content::Production(_, last)) => {
                self.tasks
                    .extend(self.derivation.backwards(last).map(|it| Task::Turn(it, production)));
            }
            (None, Content::Terminal(_)) => {
                let mut operators = self.shapes.operators(production).iter();
                let operator =
                    operators.find(|(terminals, _)| terminals.contains(self.tokens[0].terminal));
                self.marks[innermost].1 = operator.map(|&(_, kind)| kind);
                self.shift(Emit::Nothing);
            }
        }
    }

    fn shift(&mut self, emit: Emit) {
        let (token, marks) = (self.tokens[0], &self.marks);
        self.assembler.shift(emit, self.shapes.leaf_kinds[token.terminal], token, || {
            marks[marks.len() - 1].0
        });
        self.tokens = &self.tokens[1..];
    }

    /// An operator that has been read makes its node in place of `effect`.
    fn act(&mut self, effect: Effect) {
        let innermost = self.marks.len() - 1;
        let (mark, operator) = &mut self.marks[innermost];
        let effect = operator.take().map_or(effect, Effect::Node);
        self.assembler.act(self.shapes, Action { settle: None, effect }, *mark);
    }
}
