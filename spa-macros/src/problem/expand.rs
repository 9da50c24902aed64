//! Writes the calls that build a problem, on the engine's `Assembly`.
//!
//! Each run of entries without a splice becomes one static table, so that a large problem takes
//! little time to compile and no stack. Spliced expressions stay in the user's function, outside any
//! closure, so `?` and `.await` work in them.

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::ast::{Number, Path, Rust};
use super::check::{Atom, Checked, Problem, Term};
use crate::name::handle_case;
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
    writer.section("object", &problem.objects, |_| None, |_, ()| TokenStream::new());
    writer.section("fact", &problem.facts, Atom::ids, Writer::atom);
    writer.section("cost", &problem.costs, cost_row, Writer::cost);
    writer.section("goal", &problem.goals, goal_row, Writer::goal);
    writer.section("ban", &problem.disabled, |&id| Some(vec![id]), |_, _| TokenStream::new());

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

/// A cost is two words, so that it is the same on a host of any width.
fn cost_row((entry, value): &(Atom, &Number)) -> Option<Vec<usize>> {
    let Number::Written(cost) = value else { return None };
    let halves = [cost.to_bits() >> 32, cost.to_bits() & u64::from(u32::MAX)];
    Some([entry.ids()?, halves.map(|half| half as usize).into()].concat())
}

fn goal_row((fact, positive): &(Atom, bool)) -> Option<Vec<usize>> {
    Some([fact.ids()?, vec![usize::from(*positive)]].concat())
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
    /// Writes calls of the methods `NOUN_table`, `NOUN` and `NOUNs`, in the order of the entries.
    /// A written entry is a `row` of a table or, if a part of it is spliced, a `value`.
    fn section<T>(
        &mut self,
        noun: &str,
        entries: &[Checked<T>],
        row: impl Fn(&T) -> Option<Vec<usize>>,
        value: impl Fn(&Self, &T) -> TokenStream,
    ) {
        let mut table = Vec::new();
        for entry in entries {
            let (method, argument) = match entry {
                Checked::Written(written) => match row(written) {
                    Some(row) => {
                        table.extend(row);
                        continue;
                    }
                    None => (format_ident!("{noun}"), value(self, written)),
                },
                Checked::One(value) => (format_ident!("{noun}"), borrowed(value)),
                Checked::Many(values) => (format_ident!("{noun}s"), values.tokens.clone()),
            };
            self.table(noun, &mut table);
            let assembly = &self.assembly;
            self.code.push(quote!(#assembly.#method(#argument);));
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

    fn cost(&self, (entry, value): &(Atom, &Number)) -> TokenStream {
        let (spa, entry) = (self.spa, self.atom(entry));
        let value = match value {
            Number::Written(cost) => quote!(#cost),
            Number::Spliced(value) => value.tokens.clone(),
        };
        quote!(#spa::__private::priced(#entry, #value))
    }

    fn goal(&self, (fact, positive): &(Atom, bool)) -> TokenStream {
        let (sign, fact) = ((!positive).then(|| quote!(!)), self.atom(fact));
        quote!(#sign #fact)
    }
}

/// Splicing a variable does not move it.
fn borrowed(Rust { tokens, span }: &Rust) -> TokenStream {
    quote_spanned!(*span=> &(#tokens))
}
