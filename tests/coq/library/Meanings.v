(** What the words in the theorems mean.

    This is the only hand-written file that you must read to know what is proved. It holds
    definitions and no proofs. [is_derive f t d] says that f'(t) = d, and [is_lim f p_infty l] says
    that f(t) tends to l as t grows. Both are Coquelicot's, and are the usual ε–δ definitions. *)

From Coq Require Export Reals List.
From Coquelicot Require Export Coquelicot.
Export ListNotations.
Global Open Scope R_scope.

(** Coq calls the real numbers R, and so does every paper its recovered. *)
Notation real := Rdefinitions.R.

(** A system of equations. A compartment X is a coordinate: [X y] is its value at the state y,
    and [X (velocity y)] is the right-hand side of its equation there. *)
Record System (state : Type) := {
  compartments : list (state -> real);
  velocity : state -> state
}.
Arguments compartments {state}.
Arguments velocity {state}.

Section Meanings.

Context {state : Type} (model : System state).

Definition compartment (X : state -> real) := In X (compartments model).

(** ** States *)

Definition non_negative (y : state) :=
  forall X, compartment X -> 0 <= X y.

Definition equilibrium (y : state) :=
  non_negative y /\ forall X, compartment X -> X (velocity model y) = 0.

Definition within (distance : real) (y z : state) :=
  forall X, compartment X -> Rabs (X y - X z) < distance.

Definition anywhere (y : state) := True.

Definition only_equilibrium (region : state -> Prop) (point : state) :=
  equilibrium point /\ region point /\
  forall y, equilibrium y -> region y -> forall X, compartment X -> X y = X point.

(** ** Solutions

    A solution obeys the equations at every time t >= 0. Nothing is asked of it before 0, so to ask
    for a two-sided derivative at 0 costs nothing: extend the solution by its tangent. *)

Definition solution (x : real -> state) :=
  forall X t, compartment X -> 0 <= t ->
  is_derive (fun s => X (x s)) t (X (velocity model (x t))).

Definition trajectory (x : real -> state) := solution x /\ non_negative (x 0).

(** Used only to show that a theorem speaks of something. *)
Definition has_trajectory (starts : state -> Prop) :=
  exists x, trajectory x /\ starts (x 0).

(** ** Bounds *)

Definition stays_non_negative :=
  forall x, trajectory x -> forall t, 0 <= t -> non_negative (x t).

Definition stays_bounded (starts : state -> Prop) :=
  forall x, trajectory x -> starts (x 0) ->
  exists bound, forall X t, compartment X -> 0 <= t -> 0 <= X (x t) <= bound.

Definition invariant (region : state -> Prop) :=
  forall x, trajectory x -> region (x 0) ->
  forall t, 0 <= t -> non_negative (x t) /\ region (x t).

Definition approaches (x : real -> state) (region : state -> Prop) :=
  forall eps, 0 < eps ->
  exists T, forall t, T < t -> exists y, region y /\ within eps (x t) y.

Definition attracting (starts region : state -> Prop) :=
  stays_bounded starts /\
  forall x, trajectory x -> starts (x 0) -> approaches x region.

Definition never_approached (starts region : state -> Prop) :=
  forall x, trajectory x -> starts (x 0) -> ~ approaches x region.

(** ** Stability, among non-negative states *)

Definition stable (point : state) :=
  forall eps, 0 < eps -> exists del, 0 < del /\
  forall x, trajectory x -> within del (x 0) point ->
  forall t, 0 <= t -> within eps (x t) point.

Definition attracts (starts : state -> Prop) (point : state) :=
  forall x, trajectory x -> starts (x 0) ->
  forall X, compartment X -> is_lim (fun t => X (x t)) p_infty (X point).

Definition unstable (point : state) := equilibrium point /\ ~ stable point.

Definition locally_stable (point : state) :=
  equilibrium point /\ stable point /\
  exists del, 0 < del /\ attracts (fun y => within del y point) point.

Definition globally_stable (starts : state -> Prop) (point : state) :=
  equilibrium point /\ stable point /\ attracts starts point.

End Meanings.
