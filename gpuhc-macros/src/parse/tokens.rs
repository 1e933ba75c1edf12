//! What every part of the grammar does with tokens.

use proc_macro2::{Span, TokenTree};
use syn::parse::ParseStream;
use syn::{Error, Lit, Result, Token, token};

use crate::ast::Body;
use crate::limits;

/// Rust's types that an annotation or a cast may use for a scalar.
pub const NUMBERS: [&str; 12] =
    ["f64", "f32", "usize", "isize", "i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64"];

/// The error for a token that cannot continue an expression, where `expected` would end it.
pub fn unexpected(input: ParseStream, expected: &str) -> Error {
    let operand = input.peek(syn::Ident) || input.peek(Lit) || input.peek(token::Paren);
    input.error(match () {
        () if operand => format!("expected {expected}, or an operator such as `*`, before this"),
        () if input.peek(Token![=]) => format!("expected {expected}; equality is written `==`"),
        () => format!("expected {expected}"),
    })
}

pub fn finish(input: ParseStream, expected: &str) -> Result<()> {
    if input.is_empty() { Ok(()) } else { Err(unexpected(input, expected)) }
}

pub fn skip_until(input: ParseStream, stop: impl Fn(ParseStream) -> bool) {
    while !input.is_empty() && !stop(input) && input.parse::<TokenTree>().is_ok() {}
}

/// How far the parser has recursed.
#[derive(Clone, Copy)]
pub struct Depth {
    pub level: usize,
    /// Reads the `{ statements }` that an expression may hold, and gives the span of the braces.
    pub braced: fn(ParseStream, Depth) -> Result<(Body, Span)>,
}

impl Depth {
    pub fn deeper(self, input: ParseStream) -> Result<Self> {
        let level = self.level + 1;
        if level <= limits::NESTING {
            Ok(Self { level, ..self })
        } else {
            Err(too_deep(input.span()))
        }
    }
}

pub fn too_deep(span: Span) -> Error {
    let limit = limits::NESTING;
    Error::new(span, format!("nested deeper than the limit of {limit}; name a part with `let`"))
}

/// Reads `item`s with commas between them, to the end of `input`.
pub fn separated<T>(input: ParseStream, item: impl Fn(ParseStream) -> Result<T>) -> Result<Vec<T>> {
    let mut items = Vec::new();
    while !input.is_empty() {
        items.push(item(input)?);
        if !input.is_empty() && input.parse::<Option<Token![,]>>()?.is_none() {
            return Err(unexpected(input, "`,`"));
        }
    }
    Ok(items)
}
