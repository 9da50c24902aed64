spa::domain! {
    pub mod world {
        type Place;
        pred at(x: Place);
        action go(form: Place, to: Place) { pre: at(from), from != to; add: at(to); del: at(from); }
        action leave { del: at(from); }
    }
}

fn main() {}
