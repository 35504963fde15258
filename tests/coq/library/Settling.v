(** Stability and attraction in one word.

    A quantity "settles" if it stays near its resting value on every trajectory that starts near the
    point, and tends to that value on every trajectory from the allowed starts. Both are limits, so
    sums and products of quantities that settle do so too. *)

Require Export Formulas.

Section Settling.

Context {state : Type} (model : System state).

(** ** Derivatives along solutions *)

Definition moves (f df : state -> real) :=
  forall x t, solution model x -> 0 <= t -> is_derive (fun s => f (x s)) t (df (x t)).

Lemma moves_compartment X : compartment model X -> moves X (fun y => X (velocity model y)).
Proof. intros member x t solves. now apply solves. Qed.

Lemma moves_sum f df g dg :
  moves f df -> moves g dg -> moves (fun y => f y + g y) (fun y => df y + dg y).
Proof. intros one two x t ? ?. apply (is_derive_plus (fun s => f (x s))); auto. Qed.

Lemma moves_equal f df dg : moves f df -> (forall y, df y = dg y) -> moves f dg.
Proof. intros motion same x t. rewrite <- same. apply motion. Qed.

(** If f' <= u - k f and u is bounded above, then so is f. *)
Lemma stage_bounded f df x k bound :
  moves f df -> solution model x -> 0 < k ->
  (forall t, 0 <= t -> df (x t) <= bound - k * f (x t)) ->
  forall t, 0 <= t -> f (x t) <= Rmax (f (x 0)) (bound / k).
Proof.
  intros motion solves ? slope t ?.
  apply (stays_below (fun s => f (x s)) (fun s => df (x s)) k _ 0); [trivial| |apply Rmax_l].
  intros s [later _]. split; [now apply motion|]. specialize (slope s later).
  generalize (Rmax_r (f (x 0)) (bound / k)). rewrite Rle_div_l by trivial. lra.
Qed.

(** ** Two ways of passing to the limit *)

Variables (starts : state -> Prop) (point : state).

(** P holds at all states near the point. *)
Definition around (P : state -> Prop) :=
  exists del, 0 < del /\ forall y, within model del y point -> P y.

Global Instance around_filter : Filter around.
Proof.
  constructor.
  - exists 1. split; [lra|easy].
  - intros P Q (a & ? & one) (b & ? & two). exists (Rmin a b). split; [now apply Rmin_pos|].
    intros y near. generalize (Rmin_l a b) (Rmin_r a b).
    split; [apply one|apply two]; intros X member; specialize (near X member); lra.
  - intros P Q implies (a & ? & one). exists a. auto.
Qed.

Lemma compartment_continuous X : compartment model X -> tends around X (X point).
Proof. intro member. apply (tends_iff _). intros eps ?. exists eps. split; auto. Qed.

(** P holds always from near the point, and in the end from every allowed start. *)
Definition close (P : state -> Prop) :=
  around (fun y => forall x, trajectory model x -> x 0 = y -> forall t, 0 <= t -> P (x t)) /\
  forall x, trajectory model x -> starts (x 0) -> in_the_end (fun t => P (x t)).

Global Instance close_filter : Filter close.
Proof.
  constructor.
  - split; [|intros]; now apply filter_forall.
  - intros P Q [near1 late1] [near2 late2]. split.
    + generalize (filter_and _ _ near1 near2). apply filter_imp. intros y [? ?]. auto.
    + intros. apply filter_and; auto.
  - intros P Q implies [near late]. split.
    + revert near. apply filter_imp. auto.
    + intros x path start. generalize (late x path start). apply filter_imp. auto.
Qed.

Definition settles (f : state -> real) := tends close f (f point).

Theorem all_settle :
  equilibrium model point -> (forall X, compartment model X -> settles X) ->
  globally_stable model starts point.
Proof.
  intros rest each. split; [trivial|split].
  - intros eps ?.
    assert (all : close (fun y => within model eps y point)).
    { apply (all_at_once _ _ (fun X y => Rabs (X y - X point) < eps)).
      intros X member. now apply (tends_iff _ X (X point)); [apply each|]. }
    destruct all as [(del & ? & near) _]. exists del. split; trivial.
    intros x path start. now apply (near _ start).
  - intros x path start X member P near. now apply (each X member P near).
Qed.

(** ** If f' = u - k f and u settles, then f settles *)

Lemma stage_below f df u k level :
  0 < k -> moves f df -> (forall y, df y = u y - k * f y) -> u point = k * f point ->
  tends around f (f point) -> settles u -> f point < level -> close (fun y => f y < level).
Proof.
  intros ? motion equation rest continuous input ?.
  set (l := (f point + level) / 2). assert (f point < l < level) by (unfold l; lra).
  destruct (tends_below _ _ _ (k * l) input) as [near late]; [nra|]. split.
  - generalize (filter_and _ _ near (tends_below _ _ _ l continuous ltac:(lra))).
    apply filter_imp. intros y [small start] x path <- t ?.
    enough (f (x t) <= l) by lra.
    apply (stays_below (fun s => f (x s)) (fun s => df (x s)) k l 0); try lra.
    intros s [later _]. split; [apply motion; [apply path|trivial]|].
    rewrite equation. generalize (small x path eq_refl s later). lra.
  - intros x path start. apply (ends_below _ (fun s => df (x s)) k l); try lra.
    destruct (late x path start) as [T small]. exists (Rmax T 0). intros t [? ?]%Rmax_Rlt.
    split; [apply motion; [apply path|lra]|]. rewrite equation. generalize (small t). lra.
Qed.

Lemma stage_settles f df u k :
  0 < k -> moves f df -> (forall y, df y = u y - k * f y) -> u point = k * f point ->
  tends around f (f point) -> settles u -> settles f.
Proof.
  intros ? motion equation rest continuous input. apply (tends_iff _). intros eps ?.
  assert (above : close (fun y => f y < f point + eps))
    by (apply (stage_below f df u k); auto; lra).
  assert (below : close (fun y => - f y < - f point + eps)).
  { apply (stage_below (fun y => - f y) (fun y => - df y) (fun y => - u y) k); try lra.
    - intros x t ? ?. now apply (is_derive_opp (fun s => f (x s))), motion.
    - intro. rewrite equation. ring.
    - apply (tends_smooth _ (fun v => - v)); [trivial|now auto_derive].
    - apply (tends_smooth _ (fun v => - v)); [trivial|now auto_derive]. }
  generalize (filter_and _ _ above below). apply filter_imp. intros y [? ?]. by_signs.
Qed.

End Settling.
