spa::domain! {
    pub mod world {
        type Block;
        pred on(top: Block, below: Block);
        pred clear(x: Block);
        action stack(x: Block, y: Block) { add: on(x); del: clear(x, y); }
    }
}

fn main() {}
