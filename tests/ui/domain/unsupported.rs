spa::domain! {
    mod camp {
        type Tree;
        pred warm;
        pred fed;
        pred felled(tree: Tree);
        pred or(tree: Tree);

        action either { pre: warm | fed; add: fed; }
        action both { pre: warm & fed; add: fed; }
        action neither { pre: not warm; add: fed; }
        action depend { add: if warm { fed }; }
        action all { add: forall(tree: Tree) felled(tree); }
        action fine(tree: Tree) { add: or(tree); }
    }
}

fn main() {}
