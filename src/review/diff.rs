//! What two plans do differently.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::phrases::{self, Phrases};
use super::procedure::{CONDITION, REGARDLESS, Section, Step, steps};
use crate::plan::{Check, Fact, Graph, Weight};
use crate::wording::list;

#[derive(Serialize)]
pub(crate) struct Change {
    /// As in `check 4` or `plane top`.
    pub subject: String,
    /// `added`, `removed`, `loosened`, `tightened`, `shifted`, `changed` or `renamed`.
    pub kind: &'static str,
    pub detail: String,
}

#[derive(Default, Serialize)]
pub(crate) struct Difference {
    pub changes: Vec<Change>,
    /// Names, titles and file names, which change no result.
    pub wording: Vec<Change>,
}

/// A change of name is found only once the names that it depends on are; no chain is longer in practice.
const RENAMING_ROUNDS: usize = 8;

type Facts<'a> = BTreeMap<&'a str, String>;

/// The facts of a weight, those of one topic joined.
fn facts<'a>(step: &'a Step, is_wanted: fn(Weight) -> bool) -> Facts<'a> {
    let mut facts = Facts::new();
    for fact in step.facts.iter().filter(|fact| is_wanted(fact.weight)) {
        facts
            .entry(fact.topic)
            .and_modify(|text| *text += &format!("; {}", fact.text))
            .or_insert(fact.text.clone());
    }
    facts
}

fn meaning<'a>(step: &'a Step) -> Facts<'a> {
    facts(step, |weight| weight == Weight::Meaning)
}

pub(crate) fn diff(old: &Graph, new: &Graph) -> Difference {
    let (mut phrases, after) = (Phrases::of(old), steps(&Phrases::of(new)));
    let mut unpaired: BTreeMap<(Section, String), &Step> =
        after.iter().map(|step| ((step.section, step.name.to_owned()), step)).collect();
    (0..RENAMING_ROUNDS).find(|_| !find_renamings(&mut phrases, &after));

    let (mut difference, users) = (Difference::default(), Users::of(new));
    for before in steps(&phrases) {
        let name = if before.section == Section::Check {
            before.name.to_owned()
        } else {
            phrases.name(before.name)
        };
        match unpaired.remove(&(before.section, name)) {
            Some(now) => difference.compare(&before, now, &users),
            None => difference.changes.push(before.change("removed", before.summary())),
        }
    }
    let added =
        after.iter().filter(|step| unpaired.contains_key(&(step.section, step.name.to_owned())));
    difference.changes.extend(added.map(|step| step.change("added", step.summary())));
    difference
}

/// Pairs clouds, features and datums that are the same but for their names, and says if it found any.
fn find_renamings(phrases: &mut Phrases, after: &[Step]) -> bool {
    let before = steps(phrases);
    let is_named = |step: &&Step| !matches!(step.section, Section::Part | Section::Check);
    let old_names: BTreeSet<String> =
        before.iter().filter(is_named).map(|step| phrases.name(step.name)).collect();
    let new_names: BTreeSet<&str> = after.iter().filter(is_named).map(|step| step.name).collect();
    let mut strangers: BTreeMap<(&str, Facts), Vec<&str>> = BTreeMap::new();
    for step in after.iter().rev().filter(is_named).filter(|step| !old_names.contains(step.name)) {
        strangers.entry((step.noun, meaning(step))).or_default().push(step.name);
    }
    let lost = before
        .iter()
        .filter(is_named)
        .filter(|step| !new_names.contains(phrases.name(step.name).as_str()));
    let found: Vec<(String, String)> = lost
        .filter_map(|step| {
            Some((
                step.name.to_owned(),
                strangers.get_mut(&(step.noun, meaning(step)))?.pop()?.to_owned(),
            ))
        })
        .collect();
    let is_any = !found.is_empty();
    phrases.renamed.extend(found);
    is_any
}

/// Finds the checks that a step bears on.
struct Users<'a>(&'a Graph);

impl<'a> Users<'a> {
    fn of(graph: &'a Graph) -> Self {
        Self(graph)
    }

    fn in_words(&self, step: &Step) -> String {
        let depends = self.0.depending_on(&step.nodes);
        let ids: Vec<&str> = self
            .0
            .checks
            .iter()
            .filter(|check| check.values.iter().any(|&node| depends[node]))
            .map(|check| check.id.as_str())
            .collect();
        if ids.is_empty() { String::new() } else { format!(" (used by {})", list(ids, "and")) }
    }
}

impl Step<'_> {
    fn change(&self, kind: &'static str, detail: String) -> Change {
        Change {
            subject: format!("{} {}", self.noun, self.name).trim_end().to_owned(),
            kind,
            detail,
        }
    }

    fn summary(&self) -> String {
        let first = self
            .facts
            .iter()
            .find(|fact| fact.weight == Weight::Meaning)
            .map(|fact| format!("{}: {}", fact.topic, fact.text));
        let limits = self.check.and_then(|check| phrases::limits(check.limits, check.dimension));
        first.into_iter().chain(limits).collect::<Vec<String>>().join(", ")
    }
}

impl Difference {
    fn compare(&mut self, before: &Step, now: &Step, users: &Users) {
        if before.name != now.name {
            self.wording.push(before.change("renamed", format!("it is now {}", now.name)));
        }
        let is_wording = |weight| matches!(weight, Weight::Wording | Weight::Unspoken);
        self.wording.extend(differing(&facts(before, is_wording), &facts(now, is_wording)).map(
            |(topic, old, new)| now.change("changed", format!("{topic}: was {old}, is now {new}")),
        ));

        if let Some((old, new)) = before.check.zip(now.check) {
            self.changes.extend(limits(old, new).map(|(kind, detail)| before.change(kind, detail)));
            if old.decision.guard_band != new.decision.guard_band && before.noun == now.noun {
                let kind = if new.decision.guard_band < old.decision.guard_band {
                    "loosened"
                } else {
                    "tightened"
                };
                self.changes.push(before.change(
                    kind,
                    format!(
                        "decision rule: was {}; is now {}",
                        phrases::rule(old),
                        phrases::rule(new)
                    ),
                ));
            }
        } else if before.noun != now.noun {
            self.changes.push(
                before
                    .change("changed", format!("it is now a {}{}", now.noun, users.in_words(now))),
            );
        }
        for (topic, old, new) in differing(&meaning(before), &meaning(now)) {
            let kind = match (topic, old == REGARDLESS, new == REGARDLESS) {
                (CONDITION, true, _) if new != NONE => "loosened",
                (CONDITION, _, true) if old != NONE => "tightened",
                _ => "changed",
            };
            self.changes.push(now.change(
                kind,
                format!("{}: was {old}, is now {new}{}", Fact::heading(topic), users.in_words(now)),
            ));
        }
    }
}

const NONE: &str = "not given";

fn differing<'a>(
    old: &'a Facts,
    new: &'a Facts,
) -> impl Iterator<Item = (&'a str, &'a str, &'a str)> {
    let topics: BTreeSet<&str> = old.keys().chain(new.keys()).copied().collect();
    let text = |facts: &'a Facts, topic: &str| facts.get(topic).map_or(NONE, String::as_str);
    topics
        .into_iter()
        .map(move |topic| (topic, text(old, topic), text(new, topic)))
        .filter(|(_, old, new)| old != new)
}

fn limits(old: &Check, new: &Check) -> Option<(&'static str, String)> {
    // Greater where the new limit lets more through.
    let room = |old: Option<f64>, new: Option<f64>, sign: f64| {
        let [old, new] = [old, new].map(|limit| limit.map_or(f64::INFINITY, |limit| sign * limit));
        if old == new || (old - new).abs() <= 1e-12 { Ordering::Equal } else { new.total_cmp(&old) }
    };
    let ends = [
        room(old.limits.lower, new.limits.lower, -1.0),
        room(old.limits.upper, new.limits.upper, 1.0),
    ];
    let (kind, remark) = match ends {
        [Ordering::Equal, Ordering::Equal] => return None,
        _ if old.dimension != new.dimension => ("changed", ""),
        [Ordering::Greater, Ordering::Less] => ("shifted", ": loosened below, and tightened above"),
        [Ordering::Less, Ordering::Greater] => ("shifted", ": tightened below, and loosened above"),
        _ if ends.contains(&Ordering::Greater) => ("loosened", ""),
        _ => ("tightened", ""),
    };
    let [old, new] = [old, new].map(|check| {
        phrases::limits(check.limits, check.dimension).unwrap_or("only reported".into())
    });
    Some((kind, format!("was {old}, is now {new}{remark}")))
}
