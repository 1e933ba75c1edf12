//! Tokens to [`Block`]s. A mistake in one part of a block does not stop the others being read.

mod expression;
mod fields;
mod literal;
mod pattern;
mod statement;
mod tokens;
mod types;

use std::collections::HashSet;

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Error, Result, Token, Visibility, token};

use self::tokens::{skip_until, too_deep};
use crate::ast::{Block, Body, Statement};
use crate::error::{bail, nearest};
use crate::{cfg, limits};

const SECTIONS: [&str; 3] = ["unknowns", "params", "equations"];

/// Cuts an invocation after each `{ .. }`, so that each block stands or falls alone.
pub fn split_blocks(tokens: impl Iterator<Item = TokenTree>) -> Vec<TokenStream> {
    let (mut blocks, mut block) = (Vec::new(), Vec::new());
    for token in tokens {
        let ends = matches!(&token, TokenTree::Group(g) if g.delimiter() == Delimiter::Brace);
        let separates = matches!(&token, TokenTree::Punct(p) if ",;".contains(p.as_char()));
        if !(separates && block.is_empty()) {
            block.push(token);
        }
        if ends {
            blocks.push(block.drain(..).collect());
        }
    }
    blocks.extend((!block.is_empty()).then(|| block.into_iter().collect()));
    blocks
}

/// Refuses brackets so deep that syn, which recurses into them, could overflow the stack.
pub fn check_nesting(tokens: &TokenStream) -> Result<()> {
    let mut open = vec![tokens.clone().into_iter()];
    while let Some(level) = open.last_mut() {
        match level.next() {
            Some(TokenTree::Group(group)) if open.len() > 4 * limits::NESTING => {
                return Err(too_deep(group.span_open()));
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    Ok(())
}

/// Reads one block, or `None` if a `#[cfg]` turns it off. `Err` means that it has no name.
pub fn block(tokens: TokenStream) -> Result<Option<Block>> {
    let mut read = Ok(None);
    let parser = |input: ParseStream| {
        read = header(input).map(|block| {
            let mut block = block?;
            let result = sections(input, &mut block);
            block.error = block.error.take().or(result.err());
            Some(block)
        });
        Ok(())
    };
    // The only error left for syn to report is of the tokens that a mistake left unread.
    let _ = parser.parse2(tokens);
    read
}

fn header(input: ParseStream) -> Result<Option<Block>> {
    let mut attributes = input.call(Attribute::parse_outer)?;
    if !cfg::holds(&mut attributes) {
        return Ok(None);
    }
    let visibility: Visibility = input.parse()?;
    let error = input.parse::<Token![struct]>().err().map(|error| {
        Error::new(error.span(), "expected `struct Name { unknowns { .. } equations { .. } }`")
    });
    let name: Ident = input.parse().map_err(|unnamed| error.clone().unwrap_or(unnamed))?;
    let (unknowns, params, equations) = (Vec::new(), Vec::new(), Body::default());
    let equations_span = name.span();
    Ok(Some(Block {
        attributes,
        visibility,
        name,
        unknowns,
        params,
        equations,
        equations_span,
        error,
    }))
}

fn sections(outer: ParseStream, block: &mut Block) -> Result<()> {
    if !outer.is_empty() && !outer.peek(token::Brace) {
        let message = "expected `{`: a block has no generics, since its sizes are fixed";
        block.error.get_or_insert(outer.error(message));
        skip_until(outer, |rest| rest.peek(token::Brace));
    }
    let input;
    syn::braced!(input in outer);
    let (mut seen, mut functions) = (HashSet::new(), Vec::new());
    while !input.is_empty() {
        if let Err(error) = section(&input, block, &mut seen, &mut functions) {
            block.error.get_or_insert(error);
            skip_until(&input, |rest| rest.peek(syn::Ident) && rest.peek2(token::Brace));
        }
        while input.peek(Token![,]) || input.peek(Token![;]) {
            input.parse::<TokenTree>()?;
        }
    }
    block.equations.statements.splice(0..0, functions);
    if block.unknowns.is_empty() {
        bail!(block.name.span(), "`{}` has no unknowns; add `unknowns {{ x, y }}`", block.name);
    }
    if !seen.contains("equations") {
        bail!(block.name.span(), "`{}` has no equations; add `equations {{ .. }}`", block.name);
    }
    Ok(())
}

fn section(
    outer: ParseStream,
    block: &mut Block,
    seen: &mut HashSet<&str>,
    functions: &mut Vec<Statement>,
) -> Result<()> {
    let enabled = cfg::holds(&mut outer.call(Attribute::parse_outer)?);
    if outer.peek(Token![fn]) {
        let function = statement::function(outer, statement::TOP)?;
        functions.extend(enabled.then_some(Statement::Function(function)));
        return Ok(());
    }
    let expected = "expected `unknowns`, `params` or `equations`";
    let word = outer.call(Ident::parse_any).map_err(|error| Error::new(error.span(), expected))?;
    let text = word.to_string();
    let section = match &*text {
        "variables" | "vars" => "unknowns",
        "parameters" | "constants" => "params",
        _ => nearest(&text, SECTIONS).ok_or_else(|| Error::new(word.span(), expected))?,
    };
    let mut report = |message| _ = block.error.get_or_insert(Error::new(word.span(), message));
    if section != text {
        report(format!("there is no section `{text}`; did you mean `{section}`?"));
    } else if enabled && !seen.insert(section) {
        report(format!("`{section}` appears twice; merge the two"));
    }
    outer.parse::<Option<Token![:]>>()?;
    let input;
    syn::braced!(input in outer);
    if !enabled {
        return Ok(());
    }
    if section == "equations" {
        block.equations_span = word.span();
        block.equations = statement::body(&input, statement::TOP)?;
        return Ok(());
    }
    fields::declare(&input, block, section == "unknowns");
    Ok(())
}
