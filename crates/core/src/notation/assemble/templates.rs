//! Rules with parameters, such as `Value[Const]`, become one plain rule for each set of arguments.

use rustc_hash::FxHashMap;

use super::Assembly;
use crate::grammar::{Alternative, Expr, ExprKind, Rule, RuleId};
use crate::limits::Exceeded;
use crate::notation::document::{Argument, Definition};
use crate::{Diagnostic, Span};

/// What each expression of a copy counts as in the grammar's size.
const EXPRESSION_SIZE: usize = 8;

#[derive(Default)]
pub struct Templates {
    rules: FxHashMap<RuleId, Template>,
    /// By the place of the name that they follow.
    arguments: FxHashMap<Span, Vec<Argument>>,
}

struct Template {
    parameters: Vec<String>,
    conditions: Vec<(usize, Argument)>,
}

/// A rule, and those of its parameters that are set.
type Instance = (RuleId, Vec<String>);

impl Templates {
    pub fn note(&mut self, id: RuleId, definition: &mut Definition) {
        self.arguments.extend(definition.arguments.drain(..));
        let (parameters, conditions) = (
            std::mem::take(&mut definition.parameters),
            std::mem::take(&mut definition.conditions),
        );
        match parameters.is_empty() {
            true => self.rules.remove(&id),
            false => self.rules.insert(id, Template { parameters, conditions }),
        };
    }

    /// What a use of `rule` at `span` means, where the parameters `set` hold.
    fn instance(&self, rule: RuleId, span: Span, set: &[String]) -> Instance {
        let arguments = self.arguments.get(&span).map_or(&[][..], Vec::as_slice);
        let is_set = |parameter: &&String| {
            arguments.iter().any(|it| {
                it.parameter == **parameter && it.value.unwrap_or(set.contains(parameter))
            })
        };
        let parameters =
            self.rules.get(&rule).into_iter().flat_map(|template| &template.parameters);
        (rule, parameters.filter(is_set).cloned().collect())
    }

    fn allows(&self, (rule, set): &Instance, alternative: usize) -> bool {
        let mut conditions =
            self.rules.get(rule).into_iter().flat_map(|template| &template.conditions);
        conditions.all(|(index, it)| {
            *index != alternative || it.value == Some(set.contains(&it.parameter))
        })
    }
}

impl Assembly {
    /// The written rule is the one with no parameter set. The others keep its name in trees.
    pub(super) fn expand_templates(&mut self, size_limit: usize) -> Result<(), Diagnostic> {
        if self.templates.rules.is_empty() {
            return Ok(());
        }
        let written: Vec<Rule> = self.model.rules.clone();
        let mut instances: Vec<Instance> = self.model.ids().map(|id| (id, Vec::new())).collect();
        let mut ids: FxHashMap<Instance, RuleId> =
            instances.iter().cloned().zip(self.model.ids()).collect();
        let (mut done, mut size) = (0, 0);
        while let Some(instance) = instances.get(done).cloned() {
            let mut rule = written[instance.0.index()].clone();
            size += EXPRESSION_SIZE * rule.exprs().count();
            if size > size_limit {
                return Err(Exceeded::GrammarSize(size_limit).at(rule.span));
            }
            let allowed = rule
                .alternatives
                .into_iter()
                .enumerate()
                .filter(|(index, _)| self.templates.allows(&instance, *index));
            rule.alternatives = allowed.map(|(_, alternative)| alternative).collect();
            for Alternative { body, .. } in &mut rule.alternatives {
                body.edit(&mut |part: &mut Expr| {
                    let ExprKind::Rule(used) = &mut part.kind else { return };
                    let wanted = self.templates.instance(*used, part.span, &instance.1);
                    *used = *ids
                        .entry(wanted.clone())
                        .or_insert_with(|| RuleId::push(&mut instances, wanted));
                });
            }
            if instance.1.is_empty() {
                self.model.rules[done] = rule;
            } else {
                rule.spelling = format!("{}[{}]", rule.spelling, instance.1.join(", "));
                self.written.push(RuleId::push(&mut self.model.rules, rule));
            }
            done += 1;
        }
        Ok(())
    }
}
