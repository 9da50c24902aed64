//! Writes the calls that build a problem, on the engine's `Assembly`.
//!
//! Each run of entries without a splice becomes one static table, so that a large problem takes
//! little time to compile and no stack. Spliced expressions stay in the user's function, outside any
//! closure, so `?` and `.await` work in them.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::ast::{Number, Path};
use super::check::{Checked, Goal, Problem};
use crate::name::{generated_at, handle_case};
use crate::resolve::{Atom, Term};
use crate::signature::Signature;
use crate::syntax::Rust;
use crate::word::Word;

pub fn expand(
    spa: &TokenTree,
    domain: &Path,
    signature: &Signature,
    problem: &Problem,
) -> TokenStream {
    let assembly = Ident::new("assembly", Span::mixed_site());
    let mut writer = Writer {
        spa,
        domain,
        signature,
        named: signature.constants.rows.len() + problem.named.rows.len(),
        assembly,
        code: Vec::new(),
        has_splices: false,
    };
    let (objects, facts) = (("object", quote!(Object)), ("fact", quote!(Fact)));
    let (costs, goals) = (("fact", quote!(__private::Cost)), ("goal", quote!(Literal)));
    writer.section(objects, &problem.objects, |_, never| match *never {});
    writer.section(facts, &problem.facts, Writer::fact);
    writer.section(costs, &problem.costs, Writer::cost);
    writer.section(goals, &problem.goals, Writer::goal);
    writer
        .section(("disabled", quote!(ActionKind)), &problem.disabled, |_, &id| Form::Row(vec![id]));

    let range_checks = writer.range_checks(problem);
    let Writer { assembly, code, has_splices, .. } = writer;
    let finish = if has_splices { quote!(finish) } else { quote!(finish_checked) };
    let (marker, names) = (domain.item("Domain"), problem.named.names());
    let types = problem.named.rows.iter().filter_map(|(_, ty)| *ty);
    let types = types.map(|ty| Literal::usize_unsuffixed(ty.0));
    quote! {{
        #(#range_checks)*
        let #assembly = &mut #spa::__private::Assembly::<#marker>::new(&[#((#names, #types)),*]);
        #(#code)*
        #assembly.#finish()
    }}
}

/// What becomes of an entry that was written out.
enum Form {
    /// Words of a table.
    Row(Vec<usize>),
    /// An expression, since a part of the entry is spliced.
    Value(TokenStream),
    /// An expression that has no splice, and so cannot be refused.
    Written(TokenStream),
}

struct Writer<'a> {
    spa: &'a TokenTree,
    domain: &'a Path,
    signature: &'a Signature,
    /// The number of constants and named objects. The terms after them are variables.
    named: usize,
    assembly: Ident,
    code: Vec<TokenStream>,
    has_splices: bool,
}

impl Writer<'_> {
    /// Writes a section's entries in their order. `noun` picks the method that reads its tables, and
    /// `ty` is the library's type for one entry.
    fn section<T>(
        &mut self,
        (noun, ty): (&str, TokenStream),
        entries: &[Checked<T>],
        form: fn(&Self, &T) -> Form,
    ) {
        let (spa, marker) = (self.spa, self.domain.item("Domain"));
        let mut table = Vec::new();
        for entry in entries {
            let mut is_spliced = true;
            let (method, span, argument) = match entry {
                Checked::Written(written) => match form(self, written) {
                    Form::Row(row) => {
                        table.extend(row);
                        continue;
                    }
                    Form::Value(value) => ("one", Span::call_site(), quote!(&#value)),
                    Form::Written(value) => {
                        is_spliced = false;
                        ("one", Span::call_site(), quote!(&#value))
                    }
                },
                Checked::One(value) => ("one", generated_at(value.span), borrowed(value)),
                Checked::Many(values) => ("many", generated_at(values.span), values.tokens.clone()),
            };
            self.table(noun, &mut table);
            let (assembly, method) = (&self.assembly, Ident::new(method, span));
            self.code.push(quote!(#assembly.#method::<#spa::#ty<#marker>>(#argument);));
            self.has_splices |= is_spliced;
        }
        self.table(noun, &mut table);
    }

    fn table(&mut self, noun: &str, words: &mut Vec<usize>) {
        if !words.is_empty() {
            let (assembly, method) = (&self.assembly, format_ident!("{noun}_table"));
            let bytes: Vec<u8> =
                words.drain(..).flat_map(|word| (word as u32).to_le_bytes()).collect();
            let bytes = Literal::byte_string(&bytes);
            self.code.push(quote!(#assembly.#method(#bytes);));
        }
    }

    fn object(&self, term: &Term) -> TokenStream {
        let Self { spa, assembly, .. } = self;
        match term {
            Term::Named(id) => quote!(#assembly.named(#id)),
            Term::Spliced(value, ty) => {
                let handle = self.domain.item(&handle_case(self.signature.type_name(*ty)));
                let value = borrowed(value);
                quote!(#spa::__private::argument::<#handle>(#value))
            }
        }
    }

    fn atom(&self, Atom { predicate, args }: &Atom) -> TokenStream {
        let (spa, args) = (self.spa, args.iter().map(|arg| self.object(arg)));
        let (marker, predicate) =
            (self.domain.item("Domain"), Literal::usize_unsuffixed(*predicate));
        quote!(#spa::__private::declared_fact::<#marker>(#predicate, &[#(#args),*]))
    }

    fn bare(&self, fact: &Atom) -> Form {
        fact.ids().map_or_else(|| Form::Value(self.atom(fact)), Form::Row)
    }

    fn fact(&self, (atom, value): &(Atom, Option<&Number>)) -> Form {
        value.map_or_else(|| self.bare(atom), |value| self.valued(atom, value, quote!(valued)))
    }

    fn cost(&self, (entry, value): &(Atom, &Number)) -> Form {
        self.valued(entry, value, quote!(priced))
    }

    fn valued(&self, atom: &Atom, value: &Number, pair: TokenStream) -> Form {
        let value = match (atom.ids(), value) {
            (Some(mut row), Number::Written(value, _)) => {
                let halves = [(value.to_bits() >> 32) as u32, value.to_bits() as u32];
                row.extend(halves.map(|half| half as usize));
                return Form::Row(row);
            }
            (None, Number::Written(value, _)) => quote!(#value),
            (_, Number::Spliced(value)) => value.tokens.clone(),
        };
        let (spa, atom) = (self.spa, self.atom(atom));
        Form::Value(quote!(#spa::__private::#pair(#atom, #value)))
    }

    fn goal(&self, goal: &Goal) -> Form {
        match goal {
            Goal::Fact(fact, positive) => match self.bare(fact) {
                Form::Row(row) => Form::Row([row, vec![usize::from(*positive)]].concat()),
                Form::Value(fact) if !positive => Form::Value(quote!(!#fact)),
                form => form,
            },
            Goal::Compound(words) => self.compound(words),
        }
    }

    fn compound(&self, words: &[Word]) -> Form {
        let variable = |term: &Term| term.position()?.checked_sub(self.named);
        let objects: Vec<_> =
            words.iter().flat_map(Word::terms).filter(|term| variable(term).is_none()).collect();
        let (spa, marker, mut positions) = (self.spa, self.domain.item("Domain"), 0..);
        let mut term = |term: &Term| {
            variable(term)
                .map(|at| objects.len() + at)
                .or_else(|| positions.next())
                .unwrap_or_default()
        };
        let code: Vec<_> =
            words.iter().map(|word| word.expand(&quote!(#spa::__private), &mut term)).collect();
        let is_spliced = objects.iter().any(|it| it.position().is_none())
            || words.iter().any(|it| matches!(it, Word::Rust(_)));
        let objects = objects.iter().map(|term| self.object(term));
        let code = quote!(#spa::__private::compound::<#marker>(&[#(#code),*], &[#(#objects),*]));
        if is_spliced { Form::Value(code) } else { Form::Written(code) }
    }

    /// A range may come from Rust constants, so it is the compiler that checks the least and the
    /// greatest value that is written for each number.
    fn range_checks(&self, problem: &Problem) -> Vec<TokenStream> {
        let mut extremes: BTreeMap<usize, [(f64, Span); 2]> = BTreeMap::new();
        for entry in &problem.facts {
            if let &Checked::Written((ref atom, Some(&Number::Written(value, span)))) = entry {
                let [least, most] = extremes.entry(atom.predicate).or_insert([(value, span); 2]);
                *least = if value < least.0 { (value, span) } else { *least };
                *most = if value > most.0 { (value, span) } else { *most };
            }
        }
        let (spa, marker) = (self.spa, self.domain.item("Domain"));
        let checks = extremes.into_iter().flat_map(|(number, [least, most])| {
            let (name, marker) = (&self.signature.predicates.rows[number].0, &marker);
            [Some(least), (most.0 > least.0).then_some(most)].into_iter().flatten().map(move |(value, span)| {
                let message = format!("{value} is outside the range of `{name}`");
                quote_spanned! {generated_at(span)=>
                    const _: () = ::core::assert!(#spa::__private::is_in_range::<#marker>(#number, #value), #message);
                }
            })
        });
        checks.collect()
    }
}

/// Splicing a variable does not move it.
fn borrowed(Rust { tokens, span }: &Rust) -> TokenStream {
    quote_spanned!(*span=> &(#tokens))
}
