(** The shape that all five models share, and why its solutions are non-negative and bounded.

        S' = births - (leaving + force) S
        E' = force S - progression E
        X' = u - k X     for each further compartment X,

    where the force and each u are formulas without a minus sign, and u names only compartments that
    come before X. *)

Require Export Orthant Storage.

Section Shape.

Context {state : Type} (model : System state).

(** [cascade known later]: each of the later compartments is fed by those before it. *)
Inductive cascade : list (state -> real) -> list (state -> real) -> Prop :=
| cascade_end known : cascade known []
| cascade_next known X later u k :
    feeds model u k X -> formula (fun Y => In Y known) u -> cascade (X :: known) later ->
    cascade known (X :: later).

Variables (S E force : state -> real) (births leaving progression : real).

Record epidemic := {
  births_positive : 0 < births;
  leaving_positive : 0 < leaving;
  force_formula : formula (compartment model) force;
  S_equation : forall y, S (velocity model y) = births - (leaving + force y) * S y;
  E_equation : feeds model (fun y => S y * force y) progression E;
  the_others : exists later, compartments model = S :: E :: later /\ cascade [S; E] later
}.

End Shape.

Arguments births_positive {_ _ _ _ _ _ _ _}.
Arguments leaving_positive {_ _ _ _ _ _ _ _}.
Arguments S_equation {_ _ _ _ _ _ _ _}.
Arguments E_equation {_ _ _ _ _ _ _ _}.

Section Consequences.

Context {state : Type} {model : System state} {S E force : state -> real}.
Context {births leaving progression : real}.
Hypothesis shape : epidemic model S E force births leaving progression.

Lemma S_member : compartment model S.
Proof.
  destruct shape as [_ _ _ _ _ (later & listed & _)]. unfold compartment. rewrite listed. now left.
Qed.

Lemma E_member : compartment model E.
Proof. apply shape. Qed.

Lemma incidence_formula : formula (compartment model) (fun y => S y * force y).
Proof. apply a_product; [apply a_quantity, S_member|apply shape]. Qed.

(** Induction down the cascade. *)
Lemma down_the_cascade (P : (state -> real) -> Prop) :
  P S -> P E ->
  (forall X u k, feeds model u k X -> formula (fun Y => compartment model Y /\ P Y) u -> P X) ->
  forall X, compartment model X -> P X.
Proof.
  intros of_S of_E step. pose proof S_member. pose proof E_member.
  destruct shape as [_ _ _ _ _ (later & listed & chain)].
  enough (forall X, In X later -> P X).
  { unfold compartment. rewrite listed. intros X [<-|[<-|?]]; auto. }
  assert (known : forall Y, In Y [S; E] -> compartment model Y /\ P Y) by now intros Y [<-|[<-|[]]].
  clear listed. induction chain as [|before X later u k stage is_formula _ IH]; [easy|].
  assert (P X) by exact (step X u k stage (formula_of_more _ _ is_formula _ known)).
  intros Y [<-|?]; trivial. apply IH; trivial.
  intros Z [<-|?]; auto. split; [apply stage|trivial].
Qed.

Theorem epidemic_non_negative : stays_non_negative model.
Proof.
  assert (stage : forall X u k,
            feeds model u k X -> formula (compartment model) u -> balanced model X).
  { intros X u k (_ & ? & ?) ?. exists u, (fun _ => k).
    repeat split; trivial. apply a_constant. lra. }
  apply orthant_invariant, down_the_cascade.
  - exists (fun _ => births), (fun y => leaving + force y). destruct shape.
    repeat split; trivial; [|apply a_sum; trivial]; apply a_constant; lra.
  - eapply stage; [apply shape|apply incidence_formula].
  - intros X u k fed is_formula. apply (stage X u k fed), (formula_of_more _ _ is_formula). tauto.
Qed.

(** The force drops out of the equation of S + E. *)
Lemma moves_S_and_E :
  moves model (fun y => S y + E y)
    (fun y => births + (progression - leaving) * S y - progression * (S y + E y)).
Proof.
  eapply moves_equal.
  - apply moves_sum; apply moves_compartment; [apply S_member|apply E_member].
  - intro y. destruct shape as [_ _ _ of_S (_ & _ & of_E) _]. cbv beta. rewrite of_S, of_E. ring.
Qed.

Theorem epidemic_bounded starts : stays_bounded model starts.
Proof.
  intros x path _. pose proof (epidemic_non_negative x path) as sign. destruct path as [solves _].
  pose proof S_member as has_S. pose proof E_member as has_E.
  pose proof shape as [? ? is_formula of_S (_ & ? & _) _].
  set (has_bound := fun X : state -> real => bounded_on (fun t => 0 <= t) (fun t => X (x t))).
  assert (S_bounded : has_bound S).
  { eexists. intros t later. split; [now apply sign|].
    apply (stage_bounded model S _ x leaving births (moves_compartment _ _ has_S)); trivial.
    intros s now. rewrite of_S.
    generalize (formula_sign _ _ is_formula _ (sign s now)) (sign s now S has_S). nra. }
  assert (E_bounded : has_bound E).
  { destruct S_bounded as [M bound].
    exists (Rmax (S (x 0) + E (x 0)) ((births + progression * M) / progression)).
    intros t later. split; [now apply sign|].
    apply Rle_trans with (S (x t) + E (x t)); [generalize (bound t later); lra|].
    apply (stage_bounded model _ _ x _ _ moves_S_and_E); trivial.
    intros s now. generalize (bound s now). nra. }
  assert (each : forall X, compartment model X -> has_bound X).
  { apply down_the_cascade; trivial. intros X u k (member & ? & equation) inflow.
    destruct (formula_bounded _ _ (fun t => 0 <= t) x inflow) as [M bound]; [tauto|].
    eexists. intros t later. split; [now apply sign|].
    apply (stage_bounded model X _ x k M (moves_compartment _ _ member)); trivial.
    intros s now. rewrite equation. generalize (bound s now). lra. }
  (* Any large enough bound will do for each compartment, and so one will do for all. *)
  assert (large : in_the_end (fun M => forall X, compartment model X ->
                                       forall t, 0 <= t -> 0 <= X (x t) <= M)).
  { apply (all_at_once _). intros X member. destruct (each X member) as [M bound].
    exists M. intros K ? t later. generalize (bound t later). lra. }
  destruct large as [M bound]. exists (M + 1). intros. apply bound; trivial. lra.
Qed.

End Consequences.
