//! Writes the module of a domain that has passed every check.
//!
//! Users may call their items anything, `Option` and `str` included. So generated code names what it
//! uses by full paths, and keeps function bodies in a child module, where no constant of the user's
//! can be mistaken for a variable.

use super::rules::Rules;
use crate::word::Word;
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::action::Action;
use super::ast::{self, Head, Module};
use crate::name::{Name, generated_at, handle_case, pascal_case, upper_case};
use crate::signature::{Kind, Signature};

/// Clippy objects to more arguments than this. An `#[allow]` everywhere would clash with `#[forbid]`.
const CLIPPY_ARGUMENTS: usize = 7;

pub struct Expansion<'a> {
    /// The path of the library.
    pub spa: TokenTree,
    pub module: &'a Module,
    pub signature: &'a Signature,
    /// For each predicate, code for its range if it is a number.
    pub ranges: Vec<TokenStream>,
    pub actions: Vec<Action>,
    pub rules: Rules<'a>,
}

impl Expansion<'_> {
    pub fn module(&self) -> TokenStream {
        let Self { spa, module, .. } = self;
        let Head { attributes, visibility, name } = &module.head;
        let attributes = attributes.or_docs(|| format!("The planning domain `{name}`."));
        let signature = signature_macro(name, &self.signature.encode());
        let allow_deprecated = self.heads().any(|head| head.attributes.is_deprecated);
        let allow_deprecated = allow_deprecated.then(|| quote!(#[allow(deprecated)]));
        let marker = quote_spanned!(generated_at(name.span())=> pub enum Domain {});
        let (handles, handle_impls) = self.handles();
        let (constants, constructors) = (self.constants(), self.constructors());
        let (action_enum, kinds) = (self.action_enum(), self.action_kinds());
        let (action_impls, tables, name) = (self.action_impls(), self.tables(), &name.ident);
        quote! {
            #attributes
            #allow_deprecated
            #visibility mod #name {
                /// Stands for this domain in types such as `Problem<Domain>` and `Plan<Domain>`.
                #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
                #marker

                #handles
                #(#constants)*
                #(#constructors)*
                #action_enum

                /// The actions without their arguments, for switching them on and off.
                pub mod actions {
                    #(#kinds)*
                }

                mod __impls {
                    use #spa::__private as private;
                    use super::{Action, Domain};

                    #handle_impls
                    #action_impls
                    #tables
                }

                #signature
            }
        }
    }

    fn heads(&self) -> impl Iterator<Item = &Head> {
        let Module { types, constants, predicates, actions, .. } = self.module;
        let heads = types.iter().map(|it| &it.head).chain(constants.iter().map(|it| &it.head));
        heads.chain(predicates.iter().map(|it| &it.head)).chain(actions.iter().map(|it| &it.head))
    }

    fn constants(&self) -> Vec<TokenStream> {
        let spa = &self.spa;
        let constants = self.module.constants.iter().map(|ast::Constant { head, ty }| {
            let head_tokens = item_head(head, || format!("The constant `{}`.", head.name));
            let (name, text, ty) = (&head.name.ident, &head.name.text, handle_name(ty));
            quote! {
                #head_tokens const #name: #ty = #ty { object: #spa::__private::constant::<#ty>(#text) };
            }
        });
        constants.collect()
    }

    /// A function for each predicate, cost table and number.
    fn constructors(&self) -> Vec<TokenStream> {
        let read = self
            .rules
            .values()
            .flat_map(|rule| &rule.words)
            .filter_map(Word::atom)
            .map(|atom| atom.predicate);
        let used = self.actions.iter().flat_map(Action::predicates).chain(read);
        let used: HashSet<usize> = used.chain(self.rules.keys().copied()).collect();
        let predicates = self.module.predicates.iter().enumerate();
        predicates.map(|(id, it)| self.constructor(id, it, used.contains(&id))).collect()
    }

    fn constructor(&self, id: usize, predicate: &ast::Predicate, is_used: bool) -> TokenStream {
        let ast::Predicate { head, kind, parameters, .. } = predicate;
        let (spa, name) = (&self.spa, &head.name.ident);
        let (noun, result, make) = match kind {
            Kind::Predicate => ("fact", quote!(Fact), quote!(declared_fact)),
            Kind::CostTable => ("cost entry", quote!(CostEntry), quote!(declared_cost_entry)),
            Kind::Number => ("number", quote!(numeric::Number), quote!(declared_number)),
        };
        let head = item_head(head, || format!("The {noun} `{}`.", self.signature.heading(id)));
        let types = parameters.iter().map(|parameter| handle_name(&parameter.ty));
        let args: Vec<_> = parameters.iter().map(|it| self.variable(&it.name)).collect();
        // Dead code with the user's span is how a macro can warn, and `#[allow(dead_code)]` stops it.
        let warning = (!is_used).then(|| quote_spanned!(name.span()=> fn #name() {}));
        let allow =
            (args.len() > CLIPPY_ARGUMENTS).then(|| quote!(#[allow(clippy::too_many_arguments)]));
        let id = number(id);
        quote_spanned! {generated_at(name.span())=>
            #[must_use]
            #allow
            #head fn #name(#(#args: impl #spa::Is<#types>),*) -> #spa::#result<Domain> {
                #warning
                #spa::__private::#make(#id, &[#(::core::convert::AsRef::as_ref(&#args)),*])
            }
        }
    }

    /// A parameter's name as a variable, which cannot share a name with a constant.
    fn variable(&self, name: &Name) -> Ident {
        let mut variable = Name::new(name.ident.clone());
        while self.signature.constants.find(&variable.text).is_some() {
            variable = Name::new(format_ident!("{}_", variable.text));
        }
        variable.ident.set_span(Span::call_site());
        variable.ident
    }

    fn action_enum(&self) -> TokenStream {
        let variants =
            self.module.actions.iter().map(|ast::Action { head, parameters, .. }| {
                let attributes = head.attributes.or_docs(|| format!("The action `{}`.", head.name));
                let fields = parameters.iter().map(|ast::Parameter { attributes, name, ty }| {
                    let attributes = attributes.or_docs(|| format!("The argument `{name}`."));
                    let (name, ty) = (&name.ident, handle_name(ty));
                    quote!(#attributes #name: #ty)
                });
                let fields = (!parameters.is_empty()).then(|| quote!({ #(#fields),* }));
                let name = variant_name(head);
                quote!(#attributes #name #fields)
            });
        quote! {
            /// An action with its arguments: one step of a plan.
            #[derive(Clone, PartialEq, Eq, Hash)]
            pub enum Action {
                #(#variants),*
            }
        }
    }

    fn action_kinds(&self) -> Vec<TokenStream> {
        let spa = &self.spa;
        let kinds = self.module.actions.iter().enumerate().map(|(id, ast::Action { head, .. })| {
            let docs = format!("Every `{}` step.", head.name);
            let name = Ident::new(&upper_case(&head.name.text), generated_at(head.name.span()));
            let (visibility, id, text) = (visibility_in_child(head), number(id), &head.name.text);
            quote! {
                #[doc = #docs]
                #visibility const #name: #spa::ActionKind<super::Domain> =
                    #spa::__private::declared_kind(#id, #text);
            }
        });
        kinds.collect()
    }

    fn action_impls(&self) -> TokenStream {
        let spa = &self.spa;
        let (mut packs, mut unpacks) = (Vec::new(), Vec::new());
        for (id, ast::Action { head, parameters, .. }) in self.module.actions.iter().enumerate() {
            let (id, variant) = (number(id), variant_name(head));
            let fields: Vec<_> = parameters.iter().map(|parameter| &parameter.name.ident).collect();
            let args: Vec<_> = (0..fields.len()).map(|at| format_ident!("arg{at}")).collect();
            packs
                .push(quote!(#id => Action::#variant { #(#fields: private::next_handle(args)),* }));
            unpacks.push(quote! {
                Action::#variant { #(#fields: ref #args),* } =>
                    private::declared_action::<Self>(#id, &[#(&#args.object),*])
            });
        }
        quote! {
            impl #spa::Domain for Domain {
                type Action = Action;

                fn __pack(
                    _: &private::Schema,
                    action: private::ActionId,
                    args: &mut dyn Iterator<Item = private::Identity>,
                ) -> Action {
                    match action.0 {
                        #(#packs,)*
                        _ => ::core::unreachable!("a step names an action of its domain"),
                    }
                }

                fn __unpack(action: &Action) -> private::Unpacked {
                    match *action {
                        #(#unpacks,)*
                    }
                }
            }

            impl Action {
                /// The action without its arguments.
                #[must_use]
                pub fn kind(&self) -> #spa::ActionKind<Domain> {
                    private::kind_of(self)
                }
            }

            impl ::core::fmt::Display for Action {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Display::fmt(&<Domain as #spa::Domain>::__unpack(self), f)
                }
            }

            impl ::core::fmt::Debug for Action {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Display::fmt(self, f)
                }
            }
        }
    }
}

/// The macro through which `problem!` learns the signature, which is empty for a broken domain.
///
/// Other crates can reach a macro only if it is exported, which puts it at the root of this crate.
/// The span tells one expansion from another, and so keeps two domains of one name apart there.
pub fn signature_macro(domain: &Name, signature: &str) -> TokenStream {
    let mut hasher = DefaultHasher::new();
    (signature, format!("{:?} {:?}", Span::call_site(), domain.span())).hash(&mut hasher);
    let name = format_ident!("__spa_{}_{:016x}", domain.text, hasher.finish());
    quote! {
        #[doc(hidden)]
        #[allow(non_local_definitions)]
        #[macro_export]
        macro_rules! #name {
            ([$($callback:tt)*] $($input:tt)*) => { $($callback)*! { #signature $($input)* } };
        }
        #[doc(hidden)]
        pub use #name as __signature;
    }
}

/// An item's attributes and visibility.
pub fn item_head(head: &Head, docs: impl FnOnce() -> String) -> TokenStream {
    let (attributes, visibility) = (head.attributes.or_docs(docs), visibility(head));
    quote!(#attributes #visibility)
}

fn visibility(head: &Head) -> TokenStream {
    match head.visibility.is_empty() {
        true => quote_spanned!(generated_at(head.name.span())=> pub),
        false => head.visibility.clone(),
    }
}

/// The same reach, for an item one module further down.
fn visibility_in_child(head: &Head) -> TokenStream {
    let Some(TokenTree::Group(scope)) = head.visibility.clone().into_iter().nth(1) else {
        return visibility(head);
    };
    let mut path = scope.stream().into_iter().skip_while(|token| token.to_string() == "in");
    match path.next().map(|first| first.to_string()).as_deref() {
        Some("self") => quote!(pub(in super #(#path)*)),
        Some("super") => quote!(pub(in super::super #(#path)*)),
        _ => visibility(head),
    }
}

pub fn handle_name(ty: &Name) -> Ident {
    let name = handle_case(&ty.text);
    if name == ty.text { ty.ident.clone() } else { Ident::new(&name, generated_at(ty.span())) }
}

fn variant_name(action: &Head) -> Ident {
    Ident::new(&pascal_case(&action.name.text), generated_at(action.name.span()))
}

pub fn number(id: usize) -> Literal {
    Literal::usize_unsuffixed(id)
}
