//! The patterns that `let`, `for` and `fn` bind.

use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Result, Token, token};

use super::tokens::{Depth, separated};
use crate::ast::{Name, Pattern};

pub fn pattern(input: ParseStream, depth: Depth) -> Result<Pattern> {
    let (depth, span) = (depth.deeper(input)?, input.span());
    input.parse::<Option<Token![&]>>()?;
    let inside;
    if input.peek(token::Paren) {
        syn::parenthesized!(inside in input);
    } else if input.peek(token::Bracket) {
        syn::bracketed!(inside in input);
    } else {
        let mutable = input.parse::<Option<Token![mut]>>()?.is_some();
        let ident = if input.peek(Token![_]) { Ident::parse_any(input)? } else { input.parse()? };
        return Ok(Pattern::Name { name: Name::from(&ident), mutable });
    }
    Ok(Pattern::Parts(separated(&inside, |part| pattern(part, depth))?, span))
}
