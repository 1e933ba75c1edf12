//! The declarations in `unknowns` and `params`. Each one that has a name is kept, whatever else is
//! wrong with it, since the user's code refers to it.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenTree};
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::{Attribute, Error, Token, Visibility};

use super::{statement, types};
use crate::ast::{Block, Field, Name, Type};
use crate::{cfg, limits};

/// Adds all of `input` to the block's unknowns, or else to its parameters.
pub fn declare(input: ParseStream, block: &mut Block, unknown: bool) {
    let Block { unknowns, params, error: first_error, .. } = block;
    let (fields, others, noun, limit) = match unknown {
        true => (unknowns, &*params, "unknowns", limits::UNKNOWNS),
        false => (params, &*unknowns, "parameters", limits::SCALARS),
    };
    let names = |fields: &[Field]| -> HashSet<String> {
        fields.iter().map(|field| Name::from(&field.name).text).collect()
    };
    let (mut own, others, mut total) = (names(fields), names(others), 0);
    let mut report = |error| _ = first_error.get_or_insert(error);
    while !input.is_empty() {
        let Some(field) = field(input, &mut report) else { continue };
        let Name { text, span } = Name::from(&field.name);
        let mut refuse = |cause: String| report(Error::new(span, format!("`{text}` {cause}")));
        if !own.insert(text.clone()) {
            refuse("is declared twice; rename or remove one".into());
            continue;
        }
        total += field.ty.size();
        if others.contains(&text) {
            refuse("is both an unknown and a parameter; rename or remove one".into());
        } else if total > limit {
            refuse(format!("makes {total} scalar {noun}, above the limit of {limit}"));
        }
        fields.push(field);
    }
}

/// Reads past one declaration and its comma. `None` if it has no name, or a `#[cfg]` turns it off.
fn field(input: ParseStream, report: &mut impl FnMut(Error)) -> Option<Field> {
    let start = |input: ParseStream| {
        let attributes = input.call(Attribute::parse_outer)?;
        input.parse::<Visibility>()?;
        Ok((attributes, input.parse::<Ident>()?))
    };
    let Ok((mut attributes, name)) = input.call(start).map_err(&mut *report) else {
        skip_declaration(input);
        return None;
    };
    let attempt = input.fork();
    let ty = match types::of_field(&attempt, statement::TOP) {
        Ok(ty) => {
            input.advance_to(&attempt);
            if !input.is_empty() && input.parse::<Token![,]>().is_err() {
                report(input.error("expected `,` between declarations, as in `x, v: Vector<3>`"));
                if input.parse::<Token![;]>().is_err()
                    && !input.peek(syn::Ident)
                    && !input.peek(Token![#])
                {
                    skip_declaration(input);
                }
            }
            ty
        }
        Err(error) => {
            report(error);
            skip_declaration(input);
            Type::Any
        }
    };
    cfg::holds(&mut attributes).then_some(Field { attributes, name, ty })
}

/// Moves past the next comma that is not inside `<..>`.
fn skip_declaration(input: ParseStream) {
    let mut open = 0;
    while let Ok(token) = input.parse() {
        let TokenTree::Punct(punct) = token else { continue };
        match punct.as_char() {
            '<' => open += 1,
            '>' => open -= 1,
            ',' if open <= 0 || input.peek2(Token![:]) => return,
            _ => {}
        }
    }
}
