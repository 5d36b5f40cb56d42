//! Why a grammar cannot be written as Rust.

use super::decide::Undecided;
use crate::cfg::{Terminal, TerminalId};
use crate::compile::{Program, State, StateId};
use crate::grammar::{Command, Model, Origin, Role, Rule, RuleId};
use crate::graph::{components, reach};
use crate::lexer::Lexicon;
use crate::plan::Plan;
use crate::{Diagnostic, Draft};

const AT_RUN_TIME: &str = "load the grammar at run time, with `Grammar::new` or `tailfold parse`";

/// How many symbols of a way through a rule a report shows, and how many members of a set.
const LONGEST_WAY: usize = 4;

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Refusal {
    #[error(
        "three tokens of look-ahead cannot decide between {first} and {second} in the rule {rule}"
    )]
    #[diagnostic(code("codegen-undecided"), help("{AT_RUN_TIME}, which looks as far as it must"))]
    Undecided { rule: String, first: String, second: String },
    #[error("a generated parser reads tokens, and this grammar is in character mode")]
    #[diagnostic(
        code("codegen-character-mode"),
        help("{AT_RUN_TIME}; or name its tokens with %token in a companion file")
    )]
    CharacterMode,
    #[error("a generated scanner cannot read the token {0}, which {1}")]
    #[diagnostic(code("codegen-token"), help("{AT_RUN_TIME}"))]
    Token(String, &'static str),
    #[error("a generated parser cannot follow {0}")]
    #[diagnostic(code("codegen-directive"), help("{AT_RUN_TIME}"))]
    Directive(&'static str),
    #[error("a module of views cannot embed {0}, which is written in Rust")]
    #[diagnostic(code("codegen-embedding"), help("{AT_RUN_TIME}"))]
    Embedding(String),
    #[error("the generated scanner would need more than {0} states")]
    #[diagnostic(code("codegen-scanner-size"), help("{AT_RUN_TIME}, which makes states on demand"))]
    ScannerSize(usize),
}

/// Whether all of the grammar is text.
pub(super) fn embeddable(draft: &Draft) -> Result<(), Diagnostic> {
    let token = draft.externals.first().map(|it| format!("the token {}", it.name));
    let Some(what) = token.or(draft.filter.as_ref().map(|_| "a filter".to_owned())) else {
        return Ok(());
    };
    Err(Diagnostic::new(Refusal::Embedding(what), draft.model[draft.model.start].span))
}

/// The lexicon, if each token depends on nothing but its own text.
pub(super) fn plain_lexicon(plan: &Plan) -> Result<&Lexicon, Diagnostic> {
    let model: &Model = &plan.draft.model;
    let Some(lexicon) = &plan.lexicon else {
        let refusal: Diagnostic = Diagnostic::new(Refusal::CharacterMode, model[model.start].span);
        return Err(refusal.label("parsing starts here"));
    };
    refuse_stream(plan)?;
    for rule in &model.rules {
        let mut commands = rule.alternatives.iter().flat_map(|it| &it.commands);
        let fault: Option<&str> = commands.find_map(|command| match command {
            Command::Skip | Command::Type(_) => None,
            Command::More => Some("uses `more`"),
            _ => Some("changes the lexer's mode"),
        });
        match (fault, rule.origin) {
            (Some(fault), _) if !lexicon.is_context_free() => return Err(token(rule, fault)),
            (_, Origin::External(_))
                if lexicon
                    .externals
                    .iter()
                    .any(|(it, _)| it.name == rule.name || it.name == rule.spelling) =>
            {
                return Err(token(rule, "is a parser of the program's own"));
            }
            _ => {}
        }
    }
    Ok(lexicon)
}

fn refuse_stream(plan: &Plan) -> Result<(), Diagnostic> {
    let model: &Model = &plan.draft.model;
    let is_used = model
        .reached(model.ids().filter(|&it| it == model.start || model.always_competes(it)), |_| {
            true
        });
    let rules = || model.ids().filter(|&id| is_used[id]).map(|id| &model[id]);
    let directives = model.stream.iter().map(|directive| (directive.kind.name(), directive.span));
    let guards =
        rules().flat_map(Rule::exprs).filter_map(|it| it.as_guard().map(|_| ("a guard", it.span)));
    let openers = rules().flat_map(|rule| &rule.alternatives).filter(|it| it.closer.is_some());
    let filter = plan.draft.filter.as_ref().map(|_| ("a filter", model[model.start].span));
    let mut all = directives
        .chain(guards)
        .chain(openers.map(|it| ("%delimited", it.body.span)))
        .chain(filter);
    all.next().map_or(Ok(()), |(what, span)| {
        Err(Diagnostic::new(Refusal::Directive(what), span).label("here"))
    })
}

/// For a lexicon in which some rule has called itself.
pub(super) fn recursive_token(plan: &Plan) -> Diagnostic {
    let model: &Model = &plan.draft.model;
    let uses = |rule: &Rule| rule.uses().map(RuleId::index).collect();
    let uses: Vec<Vec<usize>> = model.rules.iter().map(uses).collect();
    let tokens = plan.cfg.terminals.iter().filter_map(|(_, terminal)| match terminal {
        Terminal::Rule(rule) => Some(*rule),
        _ => None,
    });
    let roots = tokens.chain(model.ids().filter(|&rule| model[rule].role == Role::Skip));
    let is_scanned: Vec<bool> = reach(uses.len(), roots.map(RuleId::index), |it| uses[it].clone());
    let cycles: Vec<Vec<usize>> = components(&uses);
    let cycles = cycles.iter().filter(|it| it.len() > 1 || uses[it[0]].contains(&it[0]));
    let rule: Option<usize> = cycles.map(|cycle| cycle[0]).find(|&rule| is_scanned[rule]);
    token(&model.rules[rule.unwrap_or(model.start.index())], "is recursive")
}

pub(super) fn large_scanner(plan: &Plan, states: usize) -> Diagnostic {
    let model: &Model = &plan.draft.model;
    Diagnostic::new(Refusal::ScannerSize(states), model[model.start].span)
        .label("for the tokens of this grammar")
}

pub(super) fn undecided(plan: &Plan, program: &Program, found: &Undecided) -> Diagnostic {
    let model: &Model = &plan.draft.model;
    let rule: &Rule = &model[program.procedures[program.owners[found.branches[0]]].rule];
    let [first, second] =
        found.branches.map(|branch| way(plan, program, branch, found.terminals[0]));
    let names = found.terminals.iter().map(|&it| plan.cfg.terminals.name(model, it));
    let mut names: Vec<String> = names.collect();
    names.dedup_by(|a, b| a == b && a == "end of input");
    Diagnostic::new(Refusal::Undecided { rule: rule.spelling.clone(), first, second }, rule.span)
        .label(format!("both can go on with {}", names.join(" ")))
}

fn token(rule: &Rule, fault: &'static str) -> Diagnostic {
    Diagnostic::new(Refusal::Token(rule.spelling.clone(), fault), rule.span).label("this token")
}

/// How a branch begins to read the terminal `first`, in the grammar's own symbols.
fn way(plan: &Plan, program: &Program, mut state: StateId, first: TerminalId) -> String {
    let model: &Model = &plan.draft.model;
    let mut symbols: Vec<String> = Vec::new();
    loop {
        state = match &program.states[state] {
            State::Act { next, .. } => *next,
            State::Return => break,
            State::Choice(branches) if symbols.is_empty() => {
                match branches.iter().find(|it| program.starts(it.target, first)) {
                    Some(branch) => branch.target,
                    None => break,
                }
            }
            State::Match { set, next, .. } if symbols.len() < LONGEST_WAY => {
                let mut members = program.sets[*set].members.iter();
                let shown = members.by_ref().take(LONGEST_WAY);
                let mut names: Vec<String> =
                    shown.map(|terminal| plan.cfg.terminals.name(model, terminal)).collect();
                names.extend(members.next().map(|_| "…".to_owned()));
                let list: String = names.join(" | ");
                symbols.push(if names.len() > 1 { format!("({list})") } else { list });
                *next
            }
            State::Call { callee, next } if symbols.len() < LONGEST_WAY => {
                symbols.push(model[program.procedures[*callee].rule].spelling.clone());
                *next
            }
            _ => {
                symbols.push("…".to_owned());
                break;
            }
        };
    }
    if symbols.is_empty() { "stopping".to_owned() } else { format!("`{}`", symbols.join(" ")) }
}
