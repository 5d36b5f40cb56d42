//! All the trees of an ambiguous input.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::{Basis, Parser};
use crate::derivation::Derivation;
use crate::general::{Conflict, Derivations, Forest, moves};
use crate::lexer::Token;
use crate::limits::Exceeded;
use crate::shape::{Shapes, TreeKind};
use crate::tree::Tree;
use crate::work::Work;
use crate::{Diagnostic, Error};

/// How many derivations to look through beyond the trees that are wanted, in order to count trees.
const MOST_COUNTED: usize = 50_000;
/// The work that this may take.
const COUNTING_WORK: u64 = 20_000_000;

/// What [`Parser::all_trees`] found.
#[derive(Clone, Debug)]
pub struct Trees<'a> {
    trees: Vec<Tree<'a>>,
    more: (usize, Option<u128>),
}

impl<'a> Trees<'a> {
    /// The tree that [`Parser::parse`] gives, and then the others. No two print alike.
    pub fn trees(&self) -> &[Tree<'a>] {
        &self.trees
    }

    /// How many more trees there are: at least, and at most if that is known. The two are equal
    /// unless there are tens of thousands of derivations.
    pub fn more(&self) -> (usize, Option<u128>) {
        self.more
    }
}

impl Parser {
    /// Up to `most` distinct trees of `input`, of this parser's kind, or its errors. They include
    /// those that precedence decides against, but none in which a rule stands below itself over the
    /// same text.
    ///
    /// ```
    /// use tailfold_core::{Grammar, TreeKind};
    ///
    /// let mut parser = Grammar::new("E → E - E | num")?.parser(TreeKind::Ast);
    /// let all = parser.all_trees("8 - 3 - 2", 100)?;
    /// let printed: Vec<String> = all.trees().iter().map(|tree| tree.to_string()).collect();
    /// assert_eq!(printed, ["(- (- 8 3) 2)", "(- 8 (- 3 2))"]);
    /// assert_eq!(all.more(), (0, Some(0)));
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    pub fn all_trees<'a>(&mut self, input: &'a str, most: usize) -> Result<Trees<'a>, Error> {
        let keeps_trivia = std::mem::take(&mut self.keeps_trivia);
        let parsed = self.parse(input);
        self.keeps_trivia = keeps_trivia;
        if parsed.is_ok() && self.kind == TreeKind::None {
            return Ok(Trees { trees: Vec::new(), more: (0, Some(0)) });
        }
        let chosen = parsed.into_result()?;
        self.others(chosen, most).map_err(|refusal| super::placed(refusal, input).into())
    }

    /// Whether `input` has several trees of this parser's kind, and no precedence chooses among
    /// them. The answer is no for a rejected input, and if it would pass the limit on work.
    ///
    /// This reads the input in every possible way, which can take cubic time.
    ///
    /// ```
    /// use tailfold_core::{Grammar, TreeKind};
    ///
    /// let is_ambiguous = |rules| Grammar::new(rules).unwrap().parser(TreeKind::Ast).is_ambiguous("8 - 3 - 2");
    /// assert!(is_ambiguous("E = E '-' E | num"));
    /// assert!(!is_ambiguous("E = E '-' E | num \n %left '-'"));
    /// ```
    pub fn is_ambiguous(&mut self, input: &str) -> bool {
        let Ok(tokens) = self.chosen_tokens(input) else { return false };
        let (plan, work) = (&*self.plan, &mut Work::new(&self.plan.draft.limits, input.len()));
        let Ok(forest) = Forest::new(plan.plain()).pruned().parse(&tokens, work) else {
            return false;
        };
        let mut derivations = Derivations::new(&plan.cfg, &forest, MOST_COUNTED).nearest();
        let Some(first) = derivations.next(work).ok().flatten().filter(|_| !derivations.is_done())
        else {
            return false;
        };

        let shapes = Shapes::new(plan.cfg.clone(), self.kind);
        let printed = |it: &Derivation, work: &mut Work| {
            tree(&shapes, it, &tokens, input, work).ok().map(|it| digest(&it))
        };
        let (first_moves, first_printed) = (moves(&plan.cfg, &first), printed(&first, work));
        while let Ok(Some(other)) = derivations.next(work) {
            let conflict = Conflict::between(
                &plan.cfg,
                forest.input(),
                [&first_moves, &moves(&plan.cfg, &other)],
            );
            if conflict.is_some_and(|it| !it.is_settled(&plan.cfg, &plan.precedence.levels))
                && printed(&other, work).is_some_and(|other| Some(other) != first_printed)
            {
                return true;
            }
        }
        false
    }

    fn others<'a>(&mut self, mut chosen: Tree<'a>, most: usize) -> Result<Trees<'a>, Diagnostic> {
        let text = chosen.input();
        let tokens = self.chosen_tokens(text)?;
        let plan = &*self.plan.clone();
        let work = &mut Work::new(&plan.draft.limits, text.len());
        let forest =
            Forest::new(plan.plain()).parse(&tokens, work).map_err(|stop| stop.report(text))?;
        let shapes = Shapes::new(plan.cfg.clone(), self.kind);
        let mut derivations =
            Derivations::new(&plan.cfg, &forest, most.saturating_add(MOST_COUNTED));
        let mut seen: HashSet<u64> = HashSet::from([digest(&chosen)]);
        self.furnish(&mut chosen, Basis::Text)?;
        let mut trees: Vec<Tree<'a>> = Vec::from_iter((most > 0).then_some(chosen));
        let is_whole = loop {
            if trees.len() == most {
                work.limit = work.limit.min(work.done + COUNTING_WORK);
            }
            let next = derivations.next(work).and_then(|it| {
                it.map(|it| Ok((tree(&shapes, &it, &tokens, text, work)?, it))).transpose()
            });
            match next {
                Ok(Some((mut tree, it))) if seen.insert(digest(&tree)) && trees.len() < most => {
                    self.furnish(&mut tree, Basis::Derivation(it, tokens.clone()))?;
                    trees.push(tree)
                }
                Ok(Some(_)) => {}
                Ok(None) => break derivations.is_exhausted(),
                Err(_) => break false,
            }
        };
        let least = seen.len() - trees.len();
        let at_most = if is_whole {
            Some(least as u128)
        } else {
            derivations.count().map(|all| all - trees.len() as u128)
        };
        Ok(Trees { trees, more: (least, at_most) })
    }
}

fn tree<'a>(
    shapes: &Shapes,
    derivation: &Derivation,
    tokens: &[Token],
    text: &'a str,
    work: &mut Work,
) -> Result<Tree<'a>, Exceeded> {
    // This pays for printing it.
    work.spend(4 * tokens.len())?;
    Ok(shapes.finish(shapes.build(derivation, tokens, work)?, text))
}

/// The same for trees that print alike.
fn digest(tree: &Tree<'_>) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(tree.to_string())
}
