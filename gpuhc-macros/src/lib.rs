//! The `polysystem!` macro of gpuhc: a block is parsed, run at compile
//! time to build an expression graph, lowered to tables, and emitted as data.
//!
//! This crate is internal. Depend on `gpuhc`, whose interface is stable.

mod ast;
mod cfg;
mod emit;
mod error;
mod limits;
mod lower;
mod parse;

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};

/// What `gpuhc::polysystem!` calls, with its own `$crate` in front of the blocks.
#[proc_macro]
pub fn expand_blocks(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut tokens = TokenStream::from(input).into_iter();
    let core: TokenStream = tokens.next().into_iter().collect();
    let (blocks, mut names) = (parse::split_blocks(tokens).into_iter(), HashSet::new());
    blocks.map(|block| expand(&core, block, &mut names)).collect::<TokenStream>().into()
}

fn expand(core: &TokenStream, tokens: TokenStream, names: &mut HashSet<Ident>) -> TokenStream {
    if let Err(error) = parse::check_nesting(&tokens) {
        return error.into_compile_error();
    }
    if let Some(both_cases) = cfg::defer(core, &tokens) {
        return both_cases;
    }
    match parse::block(tokens) {
        Err(error) => error.into_compile_error(),
        Ok(None) => TokenStream::new(),
        Ok(Some(block)) if !names.insert(block.name.clone()) => {
            let message = format!("the block `{}` is defined twice; rename one", block.name);
            syn::Error::new(block.name.span(), message).into_compile_error()
        }
        Ok(Some(mut block)) => {
            let tables = block.error.take().map_or_else(|| lower::tables(&block), Err);
            emit::block(core, &block, tables)
        }
    }
}
