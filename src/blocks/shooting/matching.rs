//! The block-triangular form of a system of equations. Each is given as the variables in it.

/// By variable: the equation that determines it. Those early in `order` get one wherever the structure allows.
pub fn match_variables(equations: &[Vec<usize>], order: &[usize], variables: usize) -> Vec<Option<usize>> {
    let mut equations_of = vec![Vec::new(); variables];
    for (equation, members) in equations.iter().enumerate().rev() {
        members.iter().for_each(|&variable| equations_of[variable].push(equation));
    }
    let (mut equation_of, mut variable_of) = (vec![None; variables], vec![None; equations.len()]);
    // By equation: the search that last reached it, and from which variable.
    let mut reached = vec![(usize::MAX, 0); equations.len()];
    for &start in order {
        let (mut queue, mut next, mut end) = (vec![start], 0, None);
        while let Some(&variable) = queue.get(next).filter(|_| end.is_none()) {
            for &equation in &equations_of[variable] {
                if reached[equation].0 != start {
                    reached[equation] = (start, variable);
                    queue.extend(variable_of[equation]);
                    end = end.or(variable_of[equation].is_none().then_some(equation));
                }
            }
            next += 1;
        }
        // Along the augmenting path, each variable takes the equation that it reached and gives up its own.
        while let Some(equation) = end {
            let variable = reached[equation].1;
            variable_of[equation] = Some(variable);
            end = equation_of[variable].replace(equation);
        }
    }
    equation_of
}

/// The strongly connected sets of the graph, each after all that it `needs`, by Tarjan's method.
pub fn strong_components(needs: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = usize::MAX - 1;
    const DONE: usize = usize::MAX;
    // By vertex: the lowest place on the stack that it reaches.
    let mut lowest = vec![UNSEEN; needs.len()];
    let (mut components, mut stack) = (Vec::new(), Vec::new());
    for root in 0..needs.len() {
        // Each vertex on the path, its place on the stack, and how many of its needs have been met.
        let mut path: Vec<(usize, usize, usize)> = Vec::from_iter((lowest[root] == UNSEEN).then_some((root, 0, 0)));
        while let Some((vertex, place, met)) = path.pop() {
            if lowest[vertex] == UNSEEN {
                lowest[vertex] = place;
                stack.push(vertex);
            }
            match needs[vertex].get(met) {
                Some(&need) if lowest[need] == UNSEEN => path.extend([(vertex, place, met), (need, stack.len(), 0)]),
                Some(&need) => {
                    lowest[vertex] = lowest[vertex].min(lowest[need]);
                    path.push((vertex, place, met + 1));
                }
                None if lowest[vertex] == place => {
                    stack[place..].iter().for_each(|&member| lowest[member] = DONE);
                    components.push(stack.split_off(place));
                }
                None => {}
            }
        }
    }
    components
}
