//! Attributes, which pass through to the generated items, and `#[cfg]`, which cannot.
//!
//! Leaving an item out changes the ids, the checks and the signature, so the macro must know the
//! value of each condition. It asks the compiler, one condition at a time: it expands to two calls
//! of itself, one under the condition and one under its negation.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::buffer::Cursor;
use syn::parse::ParseStream;
use syn::{LitBool, Result, Token};

use crate::syntax::{eat, expected};

#[derive(Default)]
pub struct Attributes {
    tokens: TokenStream,
    /// The arguments of each `#[cfg]`, which are not among `tokens`.
    conditions: Vec<Group>,
    has_docs: bool,
    pub is_deprecated: bool,
}

impl Attributes {
    pub fn parse(input: ParseStream) -> Result<Self> {
        let mut attributes = Self::default();
        while input.peek(Token![#]) {
            attributes.parse_one(input)?;
        }
        Ok(attributes)
    }

    /// Adds the `#![..]` and `//!` at the start of a module.
    pub fn parse_inner(&mut self, input: ParseStream) -> Result<()> {
        while input.peek(Token![#]) && input.peek2(Token![!]) {
            self.parse_one(input)?;
        }
        Ok(())
    }

    fn parse_one(&mut self, input: ParseStream) -> Result<()> {
        let pound = input.parse::<Token![#]>()?.span;
        eat(input, Token![!]);
        let Some((content, ..)) = input.cursor().group(Delimiter::Bracket) else {
            return Err(expected(input, "an attribute in square brackets"));
        };
        let brackets: TokenTree = input.parse()?;
        if let Some((name, rest)) = content.ident() {
            if let (true, Some((TokenTree::Group(condition), _))) =
                (name == "cfg", rest.token_tree())
            {
                self.conditions.push(condition);
                return Ok(());
            }
            self.has_docs |= name == "doc" && rest.punct().is_some();
            self.is_deprecated |= name == "deprecated";
        }
        self.tokens.extend(quote_spanned!(pound=> # #brackets));
        Ok(())
    }

    /// Where the first `#[cfg]` is.
    pub fn condition(&self) -> Option<Span> {
        self.conditions.first().map(Group::span)
    }

    /// The attributes, with `docs` if the user wrote none.
    pub fn or_docs(&self, docs: impl FnOnce() -> String) -> TokenStream {
        let docs = (!self.has_docs).then(docs).into_iter();
        quote!(#(#[doc = #docs])* #self)
    }
}

impl ToTokens for Attributes {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

/// The distinct conditions in the order met, and the values of the first of them.
pub struct Configuration {
    conditions: Vec<(String, TokenStream)>,
    values: Vec<bool>,
}

impl Configuration {
    pub fn parse(input: ParseStream) -> Result<Self> {
        let mut values = Vec::new();
        while !input.is_empty() {
            values.push(input.parse::<LitBool>()?.value);
        }
        Ok(Self { conditions: Vec::new(), values })
    }

    /// Whether every `#[cfg]` among the attributes is known to hold.
    pub fn includes(&mut self, attributes: &Attributes) -> bool {
        attributes.conditions.iter().all(|condition| {
            let text = condition.to_string();
            let known = self.conditions.iter().position(|(other, _)| *other == text);
            let at = known.unwrap_or_else(|| {
                self.conditions.push((text, condition.stream()));
                self.conditions.len() - 1
            });
            self.values.get(at) == Some(&true)
        })
    }

    /// The expansion that settles the next condition, if one is open.
    pub fn question(&self, spa: &TokenTree, source: Cursor) -> Option<TokenStream> {
        let (_, condition) = self.conditions.get(self.values.len())?;
        let (values, source) = (&self.values, source.token_stream());
        Some(quote! {
            #[cfg(#condition)]
            #spa::__private::domain! { #spa [#(#values)* true] #source }
            #[cfg(not(#condition))]
            #spa::__private::domain! { #spa [#(#values)* false] #source }
        })
    }
}
