spa::domain! {
    pub mod world {
        type Block;
        pred clear(x: Block);
        action wipe(x: Block) { pre: shiny(x); add: claer(x); }
        action polish(x: Block) { add: claer(x); }
    }
}

fn main() {}
