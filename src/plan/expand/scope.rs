//! What the names mean in one use of a template, or one round of a `for`.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use crate::diagnostic::{Origin, Span};
use crate::syntax::tree::{FieldValue, Word};

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "most bindings are values")]
pub(super) enum Binding {
    /// Something that is declared here, by its full name.
    Local(String),
    /// A value to be put in the name's place. It is written out already.
    Value(FieldValue),
    /// A parameter whose value is `none`.
    Absent,
}

/// What the names and ids that are declared in a scope get before and after them.
#[derive(Clone, Default)]
pub(super) struct Affixes {
    pub name: String,
    pub id: String,
    pub title: Option<String>,
    pub suffix: String,
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    pub outer: Option<&'a Scope<'a>>,
    pub bindings: HashMap<String, Binding>,
    /// The names that have been looked up.
    pub read: RefCell<HashSet<String>>,
    pub affixes: Affixes,
    /// `None` at the top, where each place keeps its file's.
    pub origin: Option<Origin>,
    pub depth: usize,
}

impl<'a> Scope<'a> {
    pub fn get(&self, name: &str) -> Option<&Binding> {
        let own = self
            .bindings
            .get(name)
            .inspect(|_| drop(self.read.borrow_mut().replace(name.to_owned())));
        own.or_else(|| self.outer?.get(name))
    }

    pub fn root(&'a self) -> &'a Self {
        self.outer.map_or(self, Self::root)
    }

    pub fn span(&self, span: Span) -> Span {
        Span { origin: self.origin.unwrap_or(span.origin), ..span }
    }

    pub fn placed(&self, word: &Word) -> Word {
        Word { text: word.text.clone(), span: self.span(word.span) }
    }

    /// The full name of something that is declared here.
    pub fn declared(&self, name: &Word) -> Word {
        Word {
            text: format!("{}{}{}", self.affixes.name, name.text, self.affixes.suffix),
            span: self.span(name.span),
        }
    }

    pub fn id(&self, id: &str) -> String {
        format!("{}{id}{}", self.affixes.id, self.affixes.suffix)
    }

    pub fn title(&self, own: Option<&str>) -> Option<String> {
        match (self.affixes.title.as_deref(), own) {
            (Some(outer), Some(own)) => Some(format!("{outer}: {own}")),
            (outer, own) => own.or(outer).map(str::to_owned),
        }
    }
}
