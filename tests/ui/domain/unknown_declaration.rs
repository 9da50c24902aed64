spa::domain! {
    pub mod world {
        type Block;
        predicate clear(x: Block);
        fn wipe(x: Block) { add: clear(x); }
        action dirty(x: Block) { del: clear(x); }
    }
}

fn main() {}
