//! The supertypes that each type names, made into a graph with no cycle.

use rustc_hash::FxHashMap;

use super::definition::Statements;
use crate::hierarchy::Declaration;
use crate::source::{Code, Diagnostic, Span};
use crate::tdl::TermKind;

/// The top type and then the authors' types, in the order of their statements.
pub(super) struct Declarations<'s> {
    pub(super) all: Vec<Declaration<'s>>,
    /// Whose supertypes are not all in place, for a reason that is reported.
    pub(super) broken: Vec<bool>,
}

/// `types` does not hold the top type. Unknown supertypes are left to the lowering to report.
pub(super) fn declare<'s>(
    top: &'s str,
    types: &[Statements<'s>],
    diagnostics: &mut Vec<Diagnostic>,
) -> Declarations<'s> {
    let names = || std::iter::once(top).chain(types.iter().map(Statements::name));
    let mut positions: FxHashMap<&str, usize> = names().zip(0..).collect();
    positions.entry("*top*").or_insert(0);
    let mut broken = vec![false];
    let mut links: Vec<Vec<(usize, Span)>> = vec![Vec::new()];
    for statements in types {
        let mut parents: Vec<(usize, Span)> = Vec::new();
        let mut is_broken = statements.main.broken;
        for term in statements.parts().flat_map(|part| &part.body) {
            if let TermKind::Type(name) = &term.kind {
                match positions.get(name.as_str()) {
                    Some(&at) => parents.push((at, term.span)),
                    None => is_broken = true,
                }
            }
        }
        broken.push(is_broken);
        links.push(parents);
    }
    let names: Vec<&str> = names().collect();
    for (cycle, span) in cut_cycles(&mut links) {
        broken[cycle[0]] = true;
        diagnostics.push(cycle_error(&cycle, span, &names));
    }
    let all = (names.into_iter().zip(links).enumerate()).map(|(at, (name, links))| {
        let mut parents: Vec<usize> = Vec::with_capacity(links.len());
        for (parent, _) in links {
            if !parents.contains(&parent) {
                parents.push(parent);
            }
        }
        if parents.is_empty() && at != 0 {
            parents.push(0);
        }
        Declaration { name, parents }
    });
    let all = all.collect();
    Declarations { all, broken }
}

/// Removes a link from each cycle. Returns the cycles, each from the type that lost its link.
fn cut_cycles(links: &mut [Vec<(usize, Span)>]) -> Vec<(Vec<usize>, Span)> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        New,
        Open,
        Done,
    }
    let mut visits = vec![Visit::New; links.len()];
    let mut cycles = Vec::new();
    for start in 0..links.len() {
        let mut stack = vec![(start, 0)];
        while let Some(&(ty, next)) = stack.last() {
            let link = links[ty].get(next).filter(|_| visits[ty] != Visit::Done);
            let Some(&(parent, _)) = link else {
                visits[ty] = Visit::Done;
                stack.pop();
                continue;
            };
            visits[ty] = Visit::Open;
            if visits[parent] == Visit::Open {
                // The link that is written last is the likeliest to be the new one, which closed the cycle.
                let first = stack
                    .iter()
                    .rposition(|&(open, _)| open == parent)
                    .unwrap_or(0);
                let followed = |at: usize| stack[at].1 - usize::from(at + 1 < stack.len());
                let last_written =
                    (first..stack.len()).max_by_key(|&at| links[stack[at].0][followed(at)].1);
                let at = last_written.unwrap_or(first);
                let (owner, link) = (stack[at].0, followed(at));
                let mut cycle: Vec<_> = stack[first..].iter().map(|&(open, _)| open).collect();
                cycle.rotate_left(at - first);
                cycles.push((cycle, links[owner].remove(link).1));
                stack
                    .drain(at + 1..)
                    .for_each(|(open, _)| visits[open] = Visit::New);
                stack[at].1 = link;
            } else {
                let top = stack.len() - 1;
                stack[top].1 += 1;
                stack.push((parent, 0));
            }
        }
    }
    cycles
}

fn cycle_error(cycle: &[usize], span: Span, names: &[&str]) -> Diagnostic {
    let name = names[cycle[0]];
    let mut steps: Vec<_> = (cycle.iter().take(12))
        .map(|&at| format!("`{}`", names[at]))
        .collect();
    if cycle.len() > steps.len() {
        steps.push("…".into());
    }
    let steps = steps.join(" is below ");
    let message = format!("`{name}` is its own supertype: {steps} is below `{name}`");
    (Diagnostic::error(Code::CyclicHierarchy, message).at(span))
        .note("remove one of these supertypes to break the cycle")
}
