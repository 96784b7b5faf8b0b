//! Attempts in plain words, the same in the window and on the command line.

use super::{Attempt, Maker, Obstacle, Piece, UnknownWord};
use crate::explain::{Clash, Side};
use crate::grammar::{Grammar, RuleId};
use crate::parse::State;
use crate::tfs::FeatureId;

impl std::fmt::Display for Piece {
    /// Such as `"the dog" (NP)`.
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let kind = self.label.as_deref().unwrap_or(&self.name);
        match kind {
            "" => write!(out, "\"{}\"", self.words),
            _ => write!(out, "\"{}\" ({kind})", self.words),
        }
    }
}

/// Such as "a, b and c".
fn listed(mut items: Vec<String>, conjunction: &str) -> String {
    let last = items.pop().unwrap_or_default();
    match items.is_empty() {
        true => last,
        false => format!("{} {conjunction} {last}", items.join(", ")),
    }
}

impl UnknownWord {
    pub(crate) fn describe(&self, grammar: &Grammar) -> String {
        let mut text = format!("no entry fits \"{}\"", self.form);
        if let Some(id) = self.entry {
            let (entry, words) = (grammar.instance(id), Vec::from_iter(grammar.spelling(id)));
            let name = &entry.name;
            text += &match (entry.sound, words.len()) {
                (false, _) => format!(": `{name}` has an error, or its type has, and is left out"),
                (true, 1) => format!(": `{name}` is spelt so, but does not accept this token"),
                (true, _) => format!(": `{name}` needs all of \"{}\"", words.join(" ")),
            };
        } else if !self.near.is_empty() {
            let near = self.near.iter().map(|form| format!("\"{form}\""));
            let near = listed(near.collect(), "or");
            text += &match self.is_blocked {
                true => format!(": the irregular form {near} takes its place"),
                false => format!("; did you mean {near}?"),
            };
        }
        text
    }
}

impl Attempt {
    /// The rule's or the root's.
    pub(crate) fn name(&self) -> &str {
        &self.combination.outer.name
    }

    /// Such as: `subject-head` cannot join "the dogs" (NP) and "barks" (VP).
    pub(crate) fn headline(&self, grammar: &Grammar) -> String {
        let (name, first) = (self.name(), &self.daughters[0]);
        let all = listed(self.daughters.iter().map(Piece::to_string).collect(), "and");
        let succeeds = matches!(self.obstacle, Some(Obstacle::Succeeds(..)));
        match (self.maker, self.daughters.len(), succeeds) {
            (Maker::Root(_), _, true) => format!("the root `{name}` accepts {all}"),
            (Maker::Root(_), _, false) => format!("the root `{name}` does not accept {all}"),
            (Maker::Rule(rule), 1, false) if grammar.rule(rule).spelling => format!(
                "in \"{}\", the affix of `{name}` cannot go on `{}`",
                first.words, first.name
            ),
            (_, 1, true) => format!("`{name}` applies to {all}"),
            (_, 1, false) => format!("`{name}` cannot apply to {all}"),
            (_, _, true) => format!("`{name}` joins {all}"),
            (_, _, false) => format!("`{name}` cannot join {all}"),
        }
    }

    /// Where a clash lies in the daughter that was going in.
    pub(crate) fn path<'c>(&self, clash: &'c Clash) -> &'c [FeatureId] {
        let daughter = self.combination.parts[clash.part].path.as_slice();
        clash.path.strip_prefix(daughter).unwrap_or(&clash.path)
    }

    /// Such as: CASE: "barks" asks for `nom`, but "him" has `acc`.
    pub(crate) fn describe_clash(&self, clash: &Clash, grammar: &Grammar) -> String {
        if clash.is_cycle {
            return clash.summary();
        }
        let (notation, path) = (grammar.notation(), self.path(clash));
        let of_lists = [notation.first, notation.rest, notation.list, notation.last];
        let named = path
            .iter()
            .rposition(|&step| !of_lists.contains(&Some(step)));
        let feature = grammar.types().path_text(&path[named.unwrap_or(0)..]);
        let giver = |side: &Side, usual| side.sources.first().map_or(usual, |one| one.operand);
        let (asker, holder) = match (giver(&clash.left, 0), giver(&clash.right, clash.part + 1)) {
            (asker, holder) if asker == holder => (0, clash.part + 1),
            different => different,
        };
        let [asker, holder] = [asker, holder].map(|operand| self.operand_name(operand, grammar));
        let [left, right] = [&clash.left, &clash.right].map(|side| gloss(side, grammar));
        match path {
            [] => format!("{asker} asks for a sign of type {left}, but {holder} has type {right}"),
            // The Grammar Matrix's way to say that a word needs more lexical rules.
            [.., bundle, _] if grammar.types().feature_name(*bundle) == "INFLECTED" => format!(
                "{feature}: {asker} asks for {left}, but {holder} has {right}; is an affix missing?"
            ),
            _ => format!("{feature}: {asker} asks for {left}, but {holder} has {right}"),
        }
    }

    fn operand_name(&self, operand: usize, grammar: &Grammar) -> String {
        let part = (operand.checked_sub(1)).and_then(|part| self.combination.parts.get(part));
        match (self.maker, part) {
            (Maker::Root(_), None) => "the root".into(),
            (Maker::Rule(_), None) => "the rule".into(),
            (Maker::Root(_), Some(_)) => format!("\"{}\"", self.daughters[0].words),
            (Maker::Rule(rule), Some(part)) if grammar.rule(rule).spelling => {
                format!("`{}`", part.operand.name)
            }
            (Maker::Rule(rule), Some(part)) => {
                let mut paths = grammar.rule(rule).daughters.iter();
                let number = paths.position(|path| *path == part.path).unwrap_or(0);
                format!("\"{}\"", self.daughters[number].words)
            }
        }
    }

    /// The obstacle, as a sentence.
    pub(crate) fn describe_obstacle(&self, grammar: &Grammar) -> Option<String> {
        let fixed = match self.obstacle.as_ref()? {
            Obstacle::Order => {
                let [left, right] = [0, 1].map(|number| &self.daughters[number].words);
                return Some(format!(
                    "it takes them in the other order: \"{right} {left}\""
                ));
            }
            Obstacle::Daughter(number, state) => {
                let words = &self.daughters[*number].words;
                let state = describe_state(state, grammar);
                return Some(format!("the structures unify, but \"{words}\" {state}"));
            }
            Obstacle::Stopped(error) => {
                return Some(format!(
                    "the structures unify, but parsing stopped: {error}"
                ));
            }
            Obstacle::Succeeds(edge, state) => {
                return Some(format!(
                    "edge {} {}",
                    edge.0,
                    describe_state(state, grammar)
                ));
            }
            Obstacle::Apart => "they do not stand side by side in this order",
            Obstacle::SpanOnly => {
                "the structures unify, but the settings allow the rule only over the whole sentence"
            }
            Obstacle::Ignored => {
                "the structures unify, but the settings keep the rule out of parsing"
            }
            Obstacle::NotAWord => "the structures unify, but a lexical rule applies only to words",
            Obstacle::NoAffix => {
                "the structures unify, but the word is not spelt with this affix here"
            }
            Obstacle::NotSpanning => "the structures unify, but the edge leaves words out",
            Obstacle::Hidden => {
                "the chart has the edge only because the packing restrictor hides the clash"
            }
            Obstacle::Idiom => "the structures unify, but no idiom rule accepts the semantics",
        };
        Some(fixed.into())
    }

    /// What mending it would bring, if a reading.
    pub(crate) fn outlook(&self) -> Option<String> {
        if self.once_succeeded {
            return Some("this is where your edit broke the sentence's reading".into());
        }
        Some(match self.mends? {
            1 => "this alone keeps the sentence from parsing".into(),
            faults => format!("this is one of {faults} faults that keep the sentence from parsing"),
        })
    }
}

/// A value's name, or for a list what matters about it.
fn gloss(side: &Side, grammar: &Grammar) -> String {
    let (notation, hierarchy) = (grammar.notation(), grammar.hierarchy());
    let is_below = |general: Option<_>| general.is_some_and(|ty| hierarchy.subsumes(ty, side.ty));
    if is_below(notation.null_type) {
        "an empty list".into()
    } else if Some(side.ty) == notation.cons_type {
        "a list that is not empty".into()
    } else if is_below(notation.cons_type) {
        format!("a list that is not empty (`{}`)", side.name)
    } else {
        // A GLB type's name tells nothing, but the types that it is made of do.
        let parts = hierarchy
            .is_glb(side.ty)
            .then(|| hierarchy.declared_parents(side.ty));
        let names = parts.map(|all| Vec::from_iter(all.iter().map(|&ty| hierarchy.name(ty))));
        format!(
            "`{}`",
            names.map_or(side.name.clone(), |all| all.join(" & "))
        )
    }
}

fn describe_state(state: &State, grammar: &Grammar) -> String {
    match state {
        State::Live => "is in the chart".into(),
        State::Packed(host) => format!("is packed into edge {}, which stands for it", host.0),
        State::Pending(rules) => {
            let name = |&rule: &RuleId| format!("`{}`", grammar.rule(rule).name);
            let rules = listed(rules.iter().map(name).collect(), "or");
            format!("still lacks its affix: {rules} must apply first")
        }
        State::Filtered(rule) => format!("was removed by the lexical filtering rule `{rule}`"),
        State::Unsupported(pair) => {
            let (first, second) = &grammar.config().parsing.chart_dependencies.pairs[*pair];
            let (first, second) = (first.join("."), second.join("."));
            format!("was removed by a chart dependency: no word matches {first} with {second}")
        }
    }
}
