//! Errors that underline the user's tokens.

use proc_macro2::{Ident, Span, TokenStream};

/// The first and last token of a phrase. Stable Rust cannot join them into one span.
#[derive(Clone, Copy)]
pub struct Place {
    first: Span,
    last: Span,
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Self { first: span, last: span }
    }
}

impl Place {
    /// From the start of `self` to the end of `end`.
    pub fn to(self, end: impl Into<Place>) -> Self {
        Self { last: end.into().last, ..self }
    }

    pub fn error(self, message: impl std::fmt::Display) -> syn::Error {
        let ends = [self.first, self.last].map(|span| Ident::new("_", span));
        let tokens: TokenStream = ends.into_iter().map(proc_macro2::TokenTree::from).collect();
        syn::Error::new_spanned(tokens, message)
    }
}

/// Returns an error at a [`Place`] or a span.
macro_rules! bail {
    ($place:expr, $($message:tt)*) => {
        return Err($crate::error::Place::from($place).error(format!($($message)*)))
    };
}
pub(crate) use bail;

/// `1 row`, `2 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first of the candidates that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let tolerance = name.chars().count().div_ceil(3);
    // Cut short, since the cost is the product of the lengths.
    let folded = |word: &str| word.to_lowercase().chars().take(64).collect::<String>();
    let edits = |other| strsim::osa_distance(&folded(name), &folded(other));
    let scored = candidates.into_iter().map(|other| (edits(other), other));
    let close =
        |&(edits, other): &(usize, &str)| edits <= tolerance && edits < name.len().max(other.len());
    scored.filter(close).min_by_key(|&(edits, _)| edits).map(|(_, other)| other)
}
