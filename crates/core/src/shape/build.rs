//! Builds the tree of a finished derivation, from the top down.

use super::{Action, Assembler, Effect, Emit, Form, NO_FIELD, Output, Shapes};
use crate::cfg::{Kind, ProductionId};
use crate::derivation::{Content, Derivation, NodeId};
use crate::lexer::Token;
use crate::limits::Exceeded;
use crate::tree::{Builder, Mark};
use crate::work::Work;

#[derive(Clone, Copy)]
enum Task {
    /// With the output of the rule that it stands in, whether it is repeated there, and the field
    /// of a rule around it that makes no node.
    Visit(NodeId, Output, bool, u32),
    /// An operator of the production, or what holds some turns of it, or the operand of a turn.
    Turn(NodeId, ProductionId),
    /// Ends a turn of a chain.
    Fold,
    /// Ends a rule that has a mark, with the field of its tree.
    Finish(Effect, u32),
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
    /// By node of the derivation. It is empty if no fields are wanted.
    given: &'a [u32],
    /// By node of the tree.
    fields: Vec<u32>,
    /// The node that the last turn made, until its rule ends.
    last_turn: Option<u32>,
}

impl Shapes {
    /// `tokens` are all of the input's, and its end.
    pub fn build(
        &self,
        derivation: &Derivation,
        tokens: &[Token],
        work: &mut Work,
    ) -> Result<Builder, Exceeded> {
        Ok(self.build_with_fields(derivation, &[], tokens, work)?.0)
    }

    /// Also takes the field of each node of the derivation, and gives that of each node of the tree.
    /// A tree that is passed up through several items gets the outermost of their fields.
    pub fn build_with_fields(
        &self,
        derivation: &Derivation,
        given: &[u32],
        tokens: &[Token],
        work: &mut Work,
    ) -> Result<(Builder, Vec<u32>), Exceeded> {
        let mut build = Build {
            shapes: self,
            derivation,
            tokens,
            assembler: Assembler::default(),
            marks: vec![(Mark::default(), None)],
            tasks: vec![Task::Visit(derivation.root, self.output(), false, NO_FIELD)],
            given,
            fields: Vec::new(),
            last_turn: None,
        };
        while let Some(task) = build.tasks.pop() {
            // Empty nodes are shared, so there may be exponentially many.
            work.spend(2)?;
            match task {
                Task::Visit(node, outer, is_repeated, field) => {
                    build.visit(node, outer, is_repeated, field)
                }
                Task::Turn(node, production) => build.turn(node, production),
                Task::Fold => {
                    build.act(Effect::None);
                    let last = build.assembler.builder.last_since(Mark::default());
                    build.last_turn = last.map(|(last, _)| last);
                }
                Task::Finish(effect, field) => build.finish(effect, field),
            }
        }
        Ok((build.assembler.builder.whole()?, build.fields))
    }
}

impl Build<'_> {
    fn visit(&mut self, node: NodeId, outer: Output, is_repeated: bool, field: u32) {
        let field =
            if field == NO_FIELD { *self.given.get(node.index()).unwrap_or(&field) } else { field };
        let (shapes, cfg, node) = (self.shapes, &*self.shapes.cfg, self.derivation.nodes[node]);
        let (production, last) = match node.content {
            Content::Terminal(set) => {
                return self.shift(shapes.emit(&cfg[set].spelling, outer), field);
            }
            Content::Production(production, last) => (production, last),
        };
        let (owner, children) = (cfg.owner(production), self.derivation.backwards(last));
        if owner.kind != Kind::Rule {
            let is_repeated = is_repeated || owner.is_repeated;
            return self
                .tasks
                .extend(children.map(|child| Task::Visit(child, outer, is_repeated, field)));
        }
        let output = shapes.output_of(owner.rule, outer, is_repeated || node.is_repeated);
        if let Some(emit) = shapes.as_terminal(owner.rule, output) {
            return self.shift(emit, field);
        }
        let (effect, form) = (shapes.effect(production, output), shapes.form(production, output));
        let passes_up = matches!(effect, Effect::None | Effect::Separate)
            && matches!(form, Form::Plain | Form::Parentheses);
        let (own, passed) = if passes_up { (NO_FIELD, field) } else { (field, NO_FIELD) };
        if effect != Effect::None || form != Form::Plain {
            self.marks.push((self.assembler.builder.mark(self.tokens[0].start), None));
            self.tasks.push(Task::Finish(effect, own));
        }
        let inner = if shapes.is_opaque(owner.rule, output) { Output::Nothing } else { output };
        let is_letter = shapes.is_letter(production, output);
        if form == Form::Plain {
            return self
                .tasks
                .extend(children.map(|child| Task::Visit(child, inner, is_letter, passed)));
        }
        let is_action = |child: NodeId| match self.derivation.nodes[child].content {
            Content::Production(it, _) => cfg.owner(it).kind == Kind::Action,
            Content::Terminal(_) => false,
        };
        let items = children.filter(|&child| !is_action(child));
        let tasks = (0..items.clone().count()).rev().zip(items).map(|(at, item)| match form {
            Form::Operation(operator) if at == operator => Task::Turn(item, production),
            Form::Chain if at > 0 => Task::Turn(item, production),
            Form::Parentheses if at != 1 => Task::Visit(item, Output::Nothing, false, NO_FIELD),
            _ => Task::Visit(item, inner, false, passed),
        });
        self.tasks.extend(tasks);
    }

    fn turn(&mut self, node: NodeId, production: ProductionId) {
        let innermost = self.marks.len() - 1;
        match (self.marks[innermost].1, self.derivation.nodes[node].content) {
            (Some(_), _) => {
                self.tasks.extend([Task::Fold, Task::Visit(node, Output::Trees, false, NO_FIELD)])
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
                self.name_turn(self.marks[innermost].0);
                self.shift(Emit::Nothing, NO_FIELD);
            }
        }
    }

    fn shift(&mut self, emit: Emit, field: u32) {
        let (token, marks) = (self.tokens[0], &self.marks);
        let before = self.assembler.builder.mark(token.start);
        self.assembler.shift(emit, self.shapes.leaf_kinds[token.terminal], token, || {
            marks[marks.len() - 1].0
        });
        self.tokens = &self.tokens[1..];
        if field != NO_FIELD {
            self.name_last(before, field);
        }
    }

    /// The node of a turn becomes the first operand of the next, and so takes that one's field.
    fn name_turn(&mut self, mark: Mark) {
        if let Some((last, Some(first))) = self.assembler.builder.last_since(mark)
            && self.last_turn == Some(last)
            && let Some(&field) = self.fields.get(first as usize)
        {
            self.name_last(mark, field);
        }
    }

    fn finish(&mut self, effect: Effect, field: u32) {
        self.act(effect);
        self.last_turn = None;
        if let Some((mark, _)) = self.marks.pop().filter(|_| field != NO_FIELD) {
            self.name_last(mark, field);
        }
    }

    fn name_last(&mut self, mark: Mark, field: u32) {
        if let Some((last, _)) = self.assembler.builder.last_since(mark) {
            self.fields.resize(self.fields.len().max(last as usize + 1), NO_FIELD);
            self.fields[last as usize] = field;
        }
    }

    /// An operator that has been read makes its node in place of `effect`.
    fn act(&mut self, effect: Effect) {
        let innermost = self.marks.len() - 1;
        let (mark, operator) = &mut self.marks[innermost];
        let effect = operator.take().map_or(effect, Effect::Node);
        self.assembler.act(self.shapes, Action { settle: None, effect }, *mark);
    }
}
