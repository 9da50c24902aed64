//! A ground formula, such as a comparison, is an atom too, so that goals, links and claims need no
//! second kind of condition. Its predicate is [`PredicateId::FORMULA`], and its arguments spell it out.
//!
//! Each part is a mark and then what it holds. A word with its top bit set is a mark, and any other is
//! an object, so the objects of a formula can be mapped as those of a fact are.

use std::iter::Peekable;

use super::{
    Args, Atom, Comparison, Condition, Constant, Equality, Expression, Formula, ObjectId,
    Operation, Pattern, PredicateId, Relation, Term, Token, TypeId,
};

/// A mark has its kind in its top four bits.
const KIND: u32 = 0xf << 28;
/// A predicate or a number, which its terms follow.
const PATTERN: u32 = 0x8 << 28;
const VARIABLE: u32 = 0x9 << 28;
const CONSTANT: u32 = 0xa << 28;
const OPERATION: u32 = 0xb << 28;
/// It stands before each side of a comparison.
const RELATION: u32 = 0xc << 28;
/// These have a sign in their lowest bit.
const EQUALITY: u32 = 0xd << 28;
const JUNCTION: u32 = 0xe << 28;
const QUANTIFIER: u32 = 0xf << 28;
const FACT: u32 = JUNCTION | 1 << 27;
/// A constant takes three marks, each with this many of its bits.
const CONSTANT_BITS: u32 = 22;

impl PredicateId {
    /// It is in no table, and sorts after all others.
    pub const FORMULA: Self = Self(u32::MAX);
}

impl ObjectId {
    /// Whether this word of an atom is a mark, and so no object.
    #[inline]
    pub fn is_mark(self) -> bool {
        self.0 >= PATTERN
    }
}

impl Atom {
    #[inline]
    pub fn is_formula(&self) -> bool {
        self.predicate == PredicateId::FORMULA
    }

    pub fn is_comparison(&self) -> bool {
        self.is_formula() && self.args[0].0 & KIND == RELATION
    }

    /// The objects that it names, with repeats.
    pub fn objects(&self) -> impl Iterator<Item = ObjectId> {
        self.args.iter().copied().filter(|arg| !arg.is_mark())
    }

    /// The same atom about other objects.
    pub fn map(&self, mut map: impl FnMut(ObjectId) -> ObjectId) -> Self {
        let args = self.args.iter().map(|&arg| if arg.is_mark() { arg } else { map(arg) });
        Self { predicate: self.predicate, args: args.collect() }
    }

    pub fn try_map(&self, mut map: impl FnMut(ObjectId) -> Option<ObjectId>) -> Option<Self> {
        let args = self.args.iter().map(|&arg| if arg.is_mark() { Some(arg) } else { map(arg) });
        Some(Self { predicate: self.predicate, args: args.collect::<Option<_>>()? })
    }

    /// The first predicate or number that a formula reads.
    pub(super) fn subject(&self) -> Option<PredicateId> {
        self.args
            .iter()
            .find(|word| word.0 & KIND == PATTERN)
            .map(|word| PredicateId(word.0 & !KIND))
    }

    pub fn pattern(&self) -> Pattern {
        Pattern {
            predicate: self.predicate,
            terms: self.args.iter().map(|&it| Term::Constant(it)).collect(),
        }
    }

    /// What it spells, if it is a comparison.
    pub fn comparison(&self) -> Option<Comparison<Self>> {
        let Formula::Comparison(it) = self.is_comparison().then(|| self.formula())? else {
            return None;
        };
        Some(it.map(|number| number.bind(&[])))
    }

    /// What it spells, or else the fact as a formula.
    pub fn formula(&self) -> Formula {
        match self.is_formula() {
            true => Reader(self.args.iter().map(|word| word.0).peekable()).formula(),
            false => Formula::fact(self.pattern(), true),
        }
    }
}

impl Condition {
    pub fn formula(&self) -> Formula {
        if self.positive { self.atom.formula() } else { self.atom.formula().negated() }
    }
}

impl Comparison<Atom> {
    pub fn atom(&self) -> Atom {
        self.condition().atom
    }

    pub fn condition(&self) -> Condition {
        Formula::Comparison(self.map(Atom::pattern)).condition()
    }
}

impl Formula {
    /// It must have no free variable. Only a fact is negated by the sign: a number that is undefined
    /// fails a comparison both ways.
    pub fn condition(&self) -> Condition {
        if let Self::Fact(fact) = self {
            return Condition { atom: fact.pattern.bind(&[]), positive: fact.positive };
        }
        let mut args = Args::new();
        self.spell(&mut args);
        Condition { atom: Atom { predicate: PredicateId::FORMULA, args }, positive: true }
    }

    fn spell(&self, words: &mut Args) {
        let mark =
            |kind: u32, payload: u32, sign: bool| ObjectId(kind | payload << 1 | u32::from(sign));
        match self {
            Self::Fact(fact) => {
                words.push(mark(FACT, 0, fact.positive));
                spell_pattern(&fact.pattern, words);
            }
            Self::Equality(it) => {
                words.extend([mark(EQUALITY, 0, it.equal), word(it.left), word(it.right)])
            }
            Self::Comparison(it) => {
                for side in [&it.left, &it.right] {
                    words.push(ObjectId(RELATION | it.relation as u32));
                    side.0.iter().for_each(|token| spell_token(token, words));
                }
            }
            Self::Junction { is_all, parts } => {
                words.push(mark(JUNCTION, parts.len() as u32, *is_all));
                parts.iter().for_each(|part| part.spell(words));
            }
            Self::Quantifier { is_all, ty, body } => {
                words.push(mark(QUANTIFIER, ty.0, *is_all));
                body.spell(words);
            }
        }
    }
}

fn word(term: Term) -> ObjectId {
    match term {
        Term::Constant(object) => object,
        Term::Parameter(at) => ObjectId(VARIABLE | u32::from(at)),
    }
}

fn spell_pattern(pattern: &Pattern, words: &mut Args) {
    words.push(ObjectId(PATTERN | pattern.predicate.0));
    words.extend(pattern.terms.iter().map(|&term| word(term)));
}

fn spell_token(token: &Token<Pattern>, words: &mut Args) {
    match token {
        Token::Number(number) => spell_pattern(number, words),
        Token::Constant(Constant(value)) => words.extend([2, 1, 0].map(|nth| {
            let part = value.to_bits() >> (nth * CONSTANT_BITS) & ((1 << CONSTANT_BITS) - 1);
            ObjectId(CONSTANT | part as u32)
        })),
        Token::Operation(operation) => words.push(ObjectId(OPERATION | *operation as u32)),
    }
}

struct Reader<I: Iterator<Item = u32>>(Peekable<I>);

impl<I: Iterator<Item = u32>> Reader<I> {
    /// The payload of the next word, if that is a mark of this kind.
    fn take(&mut self, kind: u32) -> Option<u32> {
        self.0.next_if(|word| word & KIND == kind).map(|word| word & !KIND)
    }

    fn term(&mut self) -> Option<Term> {
        let object =
            self.0.next_if(|&word| word < PATTERN).map(|word| Term::Constant(ObjectId(word)));
        object.or_else(|| self.take(VARIABLE).map(|at| Term::Parameter(at as u8)))
    }

    fn pattern(&mut self) -> Option<Pattern> {
        let predicate = PredicateId(self.take(PATTERN)?);
        Some(Pattern { predicate, terms: std::iter::from_fn(|| self.term()).collect() })
    }

    fn token(&mut self) -> Option<Token<Pattern>> {
        if let Some(high) = self.take(CONSTANT) {
            let rest = (0..2).filter_map(|_| self.take(CONSTANT));
            let bits =
                rest.fold(u64::from(high), |high, low| high << CONSTANT_BITS | u64::from(low));
            return Some(Token::Constant(Constant(f64::from_bits(bits))));
        }
        let operation =
            self.take(OPERATION).map(|at| Token::Operation(Operation::ALL[at as usize]));
        operation.or_else(|| self.pattern().map(Token::Number))
    }

    fn formula(&mut self) -> Formula {
        self.part().expect("an atom spells a whole formula")
    }

    fn part(&mut self) -> Option<Formula> {
        let mark = self.0.next()?;
        let (payload, sign) = ((mark & !KIND) >> 1, mark & 1 == 1);
        Some(match mark & KIND {
            _ if mark & !1 == FACT => Formula::fact(self.pattern()?, sign),
            EQUALITY => {
                Formula::Equality(Equality { left: self.term()?, right: self.term()?, equal: sign })
            }
            JUNCTION => Formula::Junction {
                is_all: sign,
                parts: (0..payload).map(|_| self.formula()).collect(),
            },
            QUANTIFIER => {
                Formula::Quantifier { is_all: sign, ty: TypeId(payload), body: self.part()?.into() }
            }
            _ => {
                let left = Expression(std::iter::from_fn(|| self.token()).collect());
                let relation = Relation::ALL[self.take(RELATION)? as usize];
                let right = Expression(std::iter::from_fn(|| self.token()).collect());
                Formula::Comparison(Comparison { left, relation, right })
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_reads_back_and_shows_only_its_objects() {
        let [a, b, x] =
            [Term::Constant(ObjectId(3)), Term::Constant(ObjectId(0)), Term::Parameter(0)];
        let pattern = |terms: &[Term]| Pattern { predicate: PredicateId(7), terms: terms.into() };
        for relation in Relation::ALL {
            let left = Expression::number(pattern(&[a, x])).unary(Operation::Abs);
            let right = Expression::constant(-0.1)
                .binary(Operation::Divide, Expression::number(pattern(&[])));
            let parts = vec![
                Formula::Comparison(Comparison { left, relation, right }),
                Formula::Equality(Equality { left: x, right: b, equal: false }),
                Formula::fact(pattern(&[x]), false),
                Formula::default(),
            ];
            let body = Formula::Junction { is_all: false, parts }.into();
            let formula = Formula::Quantifier { is_all: true, ty: TypeId(5), body };
            assert!(formula.condition().atom.objects().eq([3, 0].map(ObjectId)));
            assert_eq!(formula.condition().formula(), formula);
        }
    }
}
