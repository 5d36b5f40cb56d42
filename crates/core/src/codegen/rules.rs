//! Writes a function for each procedure of the program.

use rustc_hash::FxHashMap;

use super::decide::{Decider, Decision, Failure, Look};
use super::flow::{Block, Code, DONE, Graph, Node, Operation, REJECT, Statement, function_body};
use super::folds::{self, Chain, Tail};
use super::names::listing;
use super::refusal;
use super::vocabulary::Vocabulary;
use crate::Diagnostic;
use crate::cfg::TerminalId;
use crate::compile::{ProcedureId, Program, State, StateId};
use crate::grammar::{Alternative, Model, Rule, RuleId, quote};
use crate::limits::Exceeded;
use crate::shape::{Action, Effect, Emit, Settle};
use crate::sort::Sort;

/// The steps that deciding may take, for each state that a grammar may have.
const STEPS_PER_STATE: usize = 32;

/// The functions that the root needs, in the order of their rules.
pub(super) fn write(vocabulary: &mut Vocabulary<'_>) -> Result<Vec<String>, Diagnostic> {
    let program: &Program = vocabulary.program;
    let budget: usize = vocabulary.plan.draft.limits.max_states.saturating_mul(STEPS_PER_STATE);
    let mut decider: Decider<'_> = Decider { plan: vocabulary.plan, program, budget };
    let ways_in: Vec<usize> = ways_in(program);
    let mut functions: Vec<(ProcedureId, String)> = Vec::new();
    while let Some(&procedure) = vocabulary.called.get_index(functions.len()) {
        let function: Function<'_, '_> = Function {
            vocabulary,
            decider: &mut decider,
            ways_in: &ways_in,
            procedure,
            graph: Graph::default(),
            nodes: FxHashMap::default(),
            pending: Vec::new(),
            needs_mark: false,
            moves_mark: false,
            defers: false,
        };
        functions.push((procedure, function.write()?));
    }
    functions[1..].sort_on(|&(procedure, _)| (program.procedures[procedure].rule, procedure));
    Ok(functions.into_iter().map(|(id, code)| comment(vocabulary, id) + &code).collect())
}

fn ways_in(program: &Program) -> Vec<usize> {
    let mut ways_in: Vec<usize> = vec![0; program.states.len()];
    let entries = program.procedures.iter().map(|procedure| procedure.entry);
    let targets = program.state_ids().flat_map(|state| program.successors(state));
    entries.chain(targets).for_each(|target| ways_in[target] += 1);
    ways_in
}

fn comment(vocabulary: &Vocabulary<'_>, procedure: ProcedureId) -> String {
    let model: &Model = &vocabulary.plan.draft.model;
    let id: RuleId = vocabulary.program.procedures[procedure].rule;
    let (rule, main): (&Rule, Option<ProcedureId>) =
        (&model[id], vocabulary.main.get(&id).copied());
    match main.filter(|main| *main != procedure && vocabulary.called.contains(main)) {
        _ if procedure.index() == 0 => "/// The start rule, and then nothing more.\n".to_owned(),
        Some(main) => format!(
            "/// The rule of [`{}`], as one of its uses needs it: only some of its\n\
             /// alternatives, or other trees.\n",
            vocabulary.function(main)
        ),
        None => listing(rule.alternatives.iter().enumerate().map(|(index, alternative)| {
            let indent: String = " ".repeat(rule.spelling.chars().count());
            let (head, sign) = if index == 0 { (&rule.spelling, '=') } else { (&indent, '|') };
            format!("{head} {sign} {}", show(model, alternative))
        })),
    }
}

fn show(model: &Model, alternative: &Alternative) -> String {
    let label: Option<String> = alternative.label.as_ref().map(|label| {
        format!(" => {}{}", quote(&label.name), if label.only_if_several { "?" } else { "" })
    });
    model.show(&alternative.body) + &label.unwrap_or_default()
}

/// A rule that only chooses among other parsers returns what they do.
fn return_from_arms(block: &mut Block) {
    let is_short = |(_, arm): &(String, Block)| {
        matches!(arm[..], [Statement::Do(Operation::Parse(_)) | Statement::Exit(_)])
    };
    if let [.., Statement::Match(_, arms), end @ Statement::Exit(_)] = &mut block[..]
        && arms.iter().all(is_short)
    {
        let reading = arms.iter_mut().filter(|(_, arm)| matches!(arm[0], Statement::Do(_)));
        reading.for_each(|(_, arm)| arm.push(end.clone()));
        block.pop();
    }
}

struct Function<'f, 'p> {
    vocabulary: &'f mut Vocabulary<'p>,
    decider: &'f mut Decider<'p>,
    ways_in: &'f Vec<usize>,
    procedure: ProcedureId,
    graph: Graph,
    nodes: FxHashMap<StateId, usize>,
    /// States whose nodes are still to be filled in.
    pending: Vec<StateId>,
    needs_mark: bool,
    /// Whether it begins again in place of calling itself, with a new mark.
    moves_mark: bool,
    /// Whether it leaves nodes to be built when it does so.
    defers: bool,
}

impl Function<'_, '_> {
    fn write(mut self) -> Result<String, Diagnostic> {
        let entry: usize = self.graph.reserve();
        let first: usize = self.node_of(self.vocabulary.program.entry(self.procedure));
        self.graph.0[entry] = Node::Do(Vec::new(), first);
        let mut filled: usize = 0;
        while let Some(&state) = self.pending.get(filled) {
            self.graph.0[self.nodes[&state]] = self.lower(state)?;
            filled += 1;
        }
        if self.defers {
            self.finish_before_return();
        }
        let Code { mut block, has_state } = self.graph.structure();
        return_from_arms(&mut block);
        if !has_state {
            folds::find_suffixes(&mut block);
        }
        let (body, assigns): (String, bool) = function_body(&block);
        Ok(format!(
            "fn {}({} input: Input<'_>) -> Parsed<'_> {{ {} {} {} {body} }}",
            self.vocabulary.function(self.procedure),
            if assigns { "mut" } else { "" },
            match (self.moves_mark, self.needs_mark) {
                (true, _) => "let mut mark = input.mark();",
                (false, true) => "let mark = input.mark();",
                (false, false) => "",
            },
            if self.defers { "let mut right = RightFold::default();" } else { "" },
            if has_state { "let mut state: u32;" } else { "" },
        ))
    }

    fn node_of(&mut self, state: StateId) -> usize {
        *self.nodes.entry(state).or_insert_with(|| {
            self.pending.push(state);
            self.graph.reserve()
        })
    }

    fn lower(&mut self, state: StateId) -> Result<Node, Diagnostic> {
        let program: &Program = self.vocabulary.program;
        let (steps, next): (Vec<Operation>, StateId) = match program.states[state] {
            State::Return => return Ok(Node::Exit(DONE.to_owned())),
            State::Choice(_) => {
                let decision: Decision = self.decide(state)?;
                return Ok(self.branch(&decision));
            }
            State::Guard { .. } => unreachable!("a grammar with guards has been refused"),
            State::Act { action, next } => (self.act(action), next),
            State::Match { set, emit, next } => {
                let terminals: Vec<TerminalId> = program.sets[set].members.iter().collect();
                let name: &str = match emit {
                    Emit::Nothing => "skip",
                    Emit::Leaf | Emit::Text => "leaf",
                    Emit::Provisional => "provisional",
                };
                let tokens: String = self.vocabulary.one_of(&terminals, self.procedure);
                self.operand(state, format!("{name}({tokens})"), next)?
            }
            State::Call { callee, next } => {
                if callee == self.procedure
                    && let Some(tail) = Tail::of(program, next)
                {
                    return Ok(self.begin_again(tail));
                }
                let parser: String = self.vocabulary.call(self.procedure, callee);
                self.operand(state, parser, next)?
            }
        };
        Ok(Node::Do(steps, self.node_of(next)))
    }

    /// Runs `parser`, and with it the left fold that it begins, if any.
    fn operand(
        &mut self,
        state: StateId,
        parser: String,
        next: StateId,
    ) -> Result<(Vec<Operation>, StateId), Diagnostic> {
        let program: &Program = self.vocabulary.program;
        // A chain's head is reached from its first operand, and from each branch but the last.
        if self.ways_in[next] == program.branches(next).len()
            && let Some(Chain { operators, exit }) =
                Chain::of(program, state, next, &self.decide(next)?)
        {
            self.needs_mark = true;
            let row = |(terminal, kind): (TerminalId, u32)| {
                format!("({}, {})", self.vocabulary.token(terminal), self.vocabulary.kind(kind))
            };
            let rows: Vec<String> = operators.into_iter().map(row).collect();
            let operators: String = format!("let operators = operator(&[{}])", rows.join(", "));
            let fold: String =
                format!("fold::left({parser}, operators, move |(), kind, ()| mark.node(kind))");
            return Ok((vec![Operation::Other(operators), Operation::Parse(fold)], exit));
        }
        Ok((vec![Operation::Parse(parser)], next))
    }

    /// Loops in place of a call to itself at its end, so that a list needs no stack.
    fn begin_again(&mut self, tail: Tail) -> Node {
        let program: &Program = self.vocabulary.program;
        let entry: StateId = program.entry(self.procedure);
        let mark: Option<String> = match tail {
            Tail::Bare => program.needs_mark[entry].then(|| "input.mark()".to_owned()),
            Tail::Node(kind) => Some(format!("right.node(mark, {})", self.vocabulary.kind(kind))),
            Tail::NodeIfSeveral(kind) => {
                Some(format!("right.node_if_several(mark, {})", self.vocabulary.kind(kind)))
            }
        };
        self.defers |= tail != Tail::Bare;
        self.moves_mark |= mark.is_some();
        let step: Option<Operation> = mark.map(|mark| Operation::Other(format!("mark = {mark}")));
        Node::Do(step.into_iter().collect(), self.node_of(entry))
    }

    fn finish_before_return(&mut self) {
        let program: &Program = self.vocabulary.program;
        for (_, &node) in self.nodes.iter().filter(|&(&state, _)| program.is_return(state)) {
            let exit: usize = self.graph.add(Node::Exit(DONE.to_owned()));
            self.graph.0[node] =
                Node::Do(vec![Operation::Other("right.finish()".to_owned())], exit);
        }
    }

    fn act(&mut self, action: Action) -> Vec<Operation> {
        self.needs_mark = true;
        let settle: Option<Operation> = action.settle.map(|settle| match settle {
            Settle::Keep => Operation::Other("mark.keep_provisional()".to_owned()),
            Settle::Drop => Operation::Other("mark.drop_provisional()".to_owned()),
        });
        let mut call = |method: &str, kind: u32| {
            Some(Operation::Other(format!("mark.{method}({})", self.vocabulary.kind(kind))))
        };
        let effect: Option<Operation> = match action.effect {
            Effect::None => None,
            Effect::NodeIfSeveral(kind) => call("node_if_several", kind),
            Effect::Leaf(kind) => call("collapse", kind),
            Effect::Node(kind) => Some(Operation::Node(self.vocabulary.kind(kind))),
            Effect::Park => Some(Operation::Other("mark.park()".to_owned())),
            Effect::Unpark => Some(Operation::Other("mark.unpark()".to_owned())),
            Effect::Discard => Some(Operation::Other("mark.discard()".to_owned())),
            Effect::Separate | Effect::NodeIfAny(_) | Effect::Word(_) => {
                unreachable!("only in character mode")
            }
        };
        settle.into_iter().chain(effect).collect()
    }

    fn decide(&mut self, choice: StateId) -> Result<Decision, Diagnostic> {
        let (plan, program) = (self.vocabulary.plan, self.vocabulary.program);
        let may_loop: bool = self.ways_in[choice] > 1;
        self.decider.decide(choice, may_loop).map_err(|failure| match failure {
            Failure::Undecided(found) => refusal::undecided(plan, program, &found),
            Failure::TooMuchWork => Exceeded::States(plan.draft.limits.max_states)
                .at(plan.draft.model[program.procedures[self.procedure].rule].span),
        })
    }

    fn branch(&mut self, decision: &Decision) -> Node {
        let Look { distance, expected, arms, otherwise } = match decision {
            Decision::Take(state) => return Node::Do(Vec::new(), self.node_of(*state)),
            Decision::Reject => return Node::Exit(REJECT.to_owned()),
            Decision::Look(look) => &**look,
        };
        let mut targets: Vec<(String, usize)> = Vec::new();
        for (terminals, decision) in arms {
            targets.push((self.vocabulary.list(terminals, " | "), self.target(decision)));
        }
        let otherwise: usize = self.target(otherwise);
        let tokens: String = self.vocabulary.one_of(expected, self.procedure);
        let subject: String = match distance {
            0 => format!("input.peek({tokens})"),
            _ => format!("input.look({distance}, {tokens})"),
        };
        match &targets[..] {
            [(_, target)] if *distance == 0 => {
                Node::If(format!("input.at({tokens})"), *target, otherwise)
            }
            [(pattern, target)] => {
                Node::If(format!("matches!({subject}, {pattern})"), *target, otherwise)
            }
            _ => {
                targets.push(("_".to_owned(), otherwise));
                Node::Match(subject, targets)
            }
        }
    }

    fn target(&mut self, decision: &Decision) -> usize {
        if let Decision::Take(state) = decision {
            return self.node_of(*state);
        }
        let node: Node = self.branch(decision);
        self.graph.add(node)
    }
}
