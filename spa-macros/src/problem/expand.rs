//! Writes the calls that build a problem, on the engine's `Assembly`.
//!
//! Each run of entries without a splice becomes one static table, so that a large problem takes
//! little time to compile and no stack. Spliced expressions stay in the user's function, outside any
//! closure, so `?` and `.await` work in them.

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::ast::{Number, Path, Rust};
use super::check::{Atom, Checked, Problem, Term};
use crate::name::{generated_at, handle_case};
use crate::signature::Signature;

pub fn expand(
    spa: &TokenTree,
    domain: &Path,
    signature: &Signature,
    problem: &Problem,
) -> TokenStream {
    let assembly = Ident::new("assembly", Span::mixed_site());
    let mut writer =
        Writer { spa, domain, signature, assembly, code: Vec::new(), has_splices: false };
    let (objects, facts) = (("object", quote!(Object)), ("fact", quote!(Fact)));
    let (costs, goals) = (("cost", quote!(__private::Cost)), ("goal", quote!(Literal)));
    writer.section(objects, &problem.objects, |_, never| match *never {});
    writer.section(facts, &problem.facts, Writer::fact);
    writer.section(costs, &problem.costs, Writer::cost);
    writer.section(goals, &problem.goals, Writer::goal);
    writer
        .section(("disabled", quote!(ActionKind)), &problem.disabled, |_, &id| Form::Row(vec![id]));

    let Writer { assembly, code, has_splices, .. } = writer;
    let finish = if has_splices { quote!(finish) } else { quote!(finish_checked) };
    let (marker, names) = (domain.item("Domain"), problem.named.names());
    let types = problem.named.rows.iter().filter_map(|(_, ty)| *ty);
    let types = types.map(|ty| Literal::usize_unsuffixed(ty.0));
    quote! {{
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
}

struct Writer<'a> {
    spa: &'a TokenTree,
    domain: &'a Path,
    signature: &'a Signature,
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
            let (method, span, argument) = match entry {
                Checked::Written(written) => match form(self, written) {
                    Form::Row(row) => {
                        table.extend(row);
                        continue;
                    }
                    Form::Value(value) => ("one", Span::call_site(), quote!(&#value)),
                },
                Checked::One(value) => ("one", generated_at(value.span), borrowed(value)),
                Checked::Many(values) => ("many", generated_at(values.span), values.tokens.clone()),
            };
            self.table(noun, &mut table);
            let (assembly, method) = (&self.assembly, Ident::new(method, span));
            self.code.push(quote!(#assembly.#method::<#spa::#ty<#marker>>(#argument);));
            self.has_splices = true;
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

    fn atom(&self, Atom { predicate, args }: &Atom) -> TokenStream {
        let Self { spa, assembly, .. } = self;
        let args = args.iter().map(|arg| match arg {
            Term::Object(id) => quote!(#assembly.named(#id)),
            Term::Spliced(value, ty) => {
                let handle = self.domain.item(&handle_case(self.signature.type_name(*ty)));
                let value = borrowed(value);
                quote!(#spa::__private::argument::<#handle>(#value))
            }
        });
        let (marker, predicate) =
            (self.domain.item("Domain"), Literal::usize_unsuffixed(*predicate));
        quote!(#spa::__private::declared_fact::<#marker>(#predicate, &[#(#args),*]))
    }

    fn fact(&self, fact: &Atom) -> Form {
        fact.ids().map_or_else(|| Form::Value(self.atom(fact)), Form::Row)
    }

    fn cost(&self, (entry, value): &(Atom, &Number)) -> Form {
        let value = match (entry.ids(), value) {
            (Some(mut row), Number::Written(cost)) => {
                let halves = [(cost.to_bits() >> 32) as u32, cost.to_bits() as u32];
                row.extend(halves.map(|half| half as usize));
                return Form::Row(row);
            }
            (None, Number::Written(cost)) => quote!(#cost),
            (_, Number::Spliced(value)) => value.tokens.clone(),
        };
        let (spa, entry) = (self.spa, self.atom(entry));
        Form::Value(quote!(#spa::__private::priced(#entry, #value)))
    }

    fn goal(&self, (fact, positive): &(Atom, bool)) -> Form {
        match self.fact(fact) {
            Form::Row(row) => Form::Row([row, vec![usize::from(*positive)]].concat()),
            Form::Value(fact) => Form::Value(if *positive { fact } else { quote!(!#fact) }),
        }
    }
}

/// Splicing a variable does not move it.
fn borrowed(Rust { tokens, span }: &Rust) -> TokenStream {
    quote_spanned!(*span=> &(#tokens))
}
