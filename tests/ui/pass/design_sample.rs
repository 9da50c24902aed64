spa::domain! {
    pub mod blocks {
        type Place;
        type Block: Place;
        const TABLE: Place;

        pred on(top: Block, below: Place);
        pred clear(place: Place);

        /// Moves a clear block onto another.
        action put_on(x: Block, y: Block, from: Place) {
            pre: on(x, from), clear(x), clear(y), x != y, x != from, y != from;
            add: on(x, y), clear(from);
            del: on(x, from), clear(y);
        }

        action put_down(x: Block, from: Block) {
            pre: on(x, from), clear(x);
            add: on(x, TABLE), clear(from);
            del: on(x, from);
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let before = spa::problem! {
        domain: blocks;
        objects: a, b, c: Block;
        init: on(a, TABLE), on(b, TABLE), on(c, TABLE), clear(a), clear(b), clear(c);
        goal: on(a, b), on(b, c);
    };
    let old = spa::plan(&before)?;

    let after = spa::problem! {
        domain: blocks;
        objects: a, b, c: Block;
        init: on(c, a), on(a, TABLE), on(b, TABLE), clear(b), clear(c);
        goal: on(a, b), on(b, c);
    };
    for action in spa::adapt(&old, &after)?.actions() {
        match action {
            blocks::Action::PutOn { x, y, .. } => println!("{x} onto {y}"),
            blocks::Action::PutDown { x, .. } => println!("{x} down"),
        }
    }
    Ok(())
}
