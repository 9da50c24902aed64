spa::domain! {
    pub mod world {
        type Block
        type Place;
        pred clear(x: Block);
        pred on(Block, Place);
        action no_semicolon(x: Block) { pre: clear(x) del: clear(x); }
        action comma(x: Block) { pre: clear(x), del: clear(x); }
        action no_comma(x: Block) { pre: clear(x) & on(x, x); del: clear(x); }
        action no_colon(x: Block) { del clear(x); }
        action assigned(x: Block, y: Block) { pre: x = y; del: clear(x); }
        action negated(x: Block) { add: !clear(x); }
        action no_body(x: Block);
    }
}

fn main() {}
