//! Plans a tower of blocks, changes the world, and repairs the plan.

use spa::explain::Difference;

spa::domain! {
    mod blocks {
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

        /// Moves a clear block from another to the table.
        action put_down(x: Block, from: Block) {
            pre: on(x, from), clear(x);
            add: on(x, TABLE), clear(from);
            del: on(x, from);
        }
    }
}

use blocks::{Block, clear, on};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut world = spa::problem! {
        domain: blocks;
        objects: a, b, c, d, e: Block;
        init: on(a, TABLE), on(b, TABLE), on(c, TABLE), on(d, TABLE), on(e, TABLE),
            clear(a), clear(b), clear(c), clear(d), clear(e);
        goal: on(a, b), on(b, c), on(c, d), on(d, e);
    };
    let old = spa::plan(&world)?;
    println!("The plan for a tower of five:\n{old}\n");

    let (b, f) = (Block::new("b"), Block::new("f"));
    world.add_object(&f)?;
    world.set(on(&f, &b))?;
    world.set(clear(&f))?;
    world.set(!clear(&b))?;
    println!("Someone puts a new block, {f}, on {b}.\n");

    let new = spa::adapt(&old, &world)?;
    println!("The repair: {}", Difference::between(&old, &new));
    Ok(())
}
