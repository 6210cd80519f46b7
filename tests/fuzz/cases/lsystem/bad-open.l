One {
 angle 4
 axiom f
