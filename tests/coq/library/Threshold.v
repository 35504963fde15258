(** The threshold theorem, for any model of the shape in Epidemic.v.

    Let the force of infection respond to E with gain G at an equilibrium. If S G <= progression
    there, the equilibrium is globally stable. At the disease-free state that condition is R0 <= 1.
    At an endemic state it holds of itself, with equality.

    1. Solutions enter the set where the logarithms are defined.
    2. There V = gap S + gap E + S W, with W from Storage.v, has V' <= - leaving * gap S.
    3. So S settles, then S + E, and then the other compartments one by one. *)

Require Export Epidemic.

Section Threshold.

Context {state : Type} {model : System state} {S E force : state -> real}.
Context {births leaving progression : real}.
Hypothesis shape : epidemic model S E force births leaving progression.

Let has_S := S_member shape.
Let has_E := E_member shape.
Let sign := epidemic_non_negative shape.

(** ** 1. Compartments fill *)

Lemma S_positive x t : trajectory model x -> 0 < t -> 0 < S (x t).
Proof.
  intros path later.
  apply (rising_is_positive (fun s => S (x s)) t (S (velocity model (x t)))); trivial.
  - intros. now apply sign.
  - apply path; [trivial|lra].
  - rewrite (S_equation shape). intros ->. generalize (births_positive shape). lra.
Qed.

Lemma fed_is_positive u k X x t :
  feeds model u k X -> trajectory model x -> 0 < t -> 0 < u (x t) -> 0 < X (x t).
Proof.
  intros (member & _ & equation) path later inflow.
  apply (rising_is_positive (fun s => X (x s)) t (X (velocity model (x t)))); trivial.
  - intros. now apply sign.
  - apply path; [trivial|lra].
  - rewrite equation. intros ->. lra.
Qed.

Lemma E_stays_positive x a b : trajectory model x -> 0 <= a <= b -> 0 < E (x a) -> 0 < E (x b).
Proof.
  intros path ordered start.
  enough (- E (x b) - 0 <= (- E (x a) - 0) * exp (progression * (a - b)))
    by (generalize (exp_pos (progression * (a - b))); nra).
  apply (comparison (fun t => - E (x t)) (fun t => - E (velocity model (x t)))); [lra|].
  intros t ?. split; [apply (is_derive_opp (fun s => E (x s))), path; [trivial|lra]|].
  generalize (formula_sign _ _ (incidence_formula shape) _ (sign x path t ltac:(lra))).
  destruct (E_equation shape) as (_ & _ & ->). lra.
Qed.

Lemma infection_spreads x t :
  trajectory model x -> 0 < E (x 0) \/ 0 < force (x 0) -> 0 < t -> 0 < E (x t).
Proof.
  intros path [exposed|infectious] later; [apply (E_stays_positive x 0); trivial; lra|].
  (* The force is still positive a moment later, when there are susceptibles for it to infect. *)
  assert (near : locally 0 (fun s => 0 < force (x s))).
  { apply (tends_above _ _ (force (x 0))); trivial.
    apply (formula_continuous model); [apply path|lra|apply path|apply shape]. }
  apply locally_iff in near as (d & ? & near). set (s := Rmin t (d / 2)).
  assert (0 < s <= t /\ s < d) by (unfold s, Rmin; destruct Rle_dec; lra).
  apply (E_stays_positive x s); [trivial|lra|].
  apply (fed_is_positive _ _ _ x s (E_equation shape) path); [lra|].
  apply Rmult_lt_0_compat; [apply S_positive; [trivial|lra]|apply near; by_signs].
Qed.

Section AtOneEquilibrium.

Variable point : state.
Hypothesis rest : equilibrium model point.

Lemma S_at_rest : births = (leaving + force point) * S point /\ 0 < S point.
Proof.
  generalize (births_positive shape) (proj2 rest S has_S). rewrite (S_equation shape).
  destruct (proj1 rest S has_S) as [| <-]; lra.
Qed.

Lemma inside_later x t :
  trajectory model x -> (0 < E point -> 0 < E (x 0) \/ 0 < force (x 0)) -> 0 < t ->
  inside model point (x t).
Proof.
  intros path infected later.
  assert (enough : forall X, compartment model X -> (0 < X point -> 0 < X (x t)) ->
                   fits (X point) (X (x t))).
  { intros X member. generalize (proj1 rest X member) (sign x path t ltac:(lra) X member).
    unfold fits. lra. }
  refine (down_the_cascade shape _ _ _ _).
  - auto using S_positive.
  - auto using infection_spreads.
  - intros X u k stage inflow. apply enough; [apply stage|]. intro.
    apply (fed_is_positive u k); trivial.
    destruct (formula_fits _ _ inflow point (x t)) as [[zero _]|]; [tauto| |tauto].
    rewrite (feeds_at_rest _ _ rest _ _ _ stage) in zero. destruct stage as (_ & ? & _). nra.
Qed.

Lemma inside_from_near :
  around model point (fun y => forall x, trajectory model x -> x 0 = y ->
                               forall t, 0 <= t -> inside model point (x t)).
Proof.
  assert (near : around model point
                   (fun y => forall X, compartment model X -> 0 <= X y -> fits (X point) (X y))).
  { apply (all_at_once _). intros X member. destruct (proj1 rest X member) as [positive|zero].
    - generalize (tends_above _ _ _ 0 (compartment_continuous model point X member) positive).
      apply filter_imp. unfold fits. intros. lra.
    - apply filter_forall. unfold fits. intro. lra. }
  revert near. apply filter_imp. intros y fit x path <- t [later| <-].
  - apply inside_later; trivial. destruct (fit E has_E); [now apply path|lra|lra].
  - intros X member. now apply fit, path.
Qed.

(** ** 2. The Lyapunov function *)

Variables (starts : state -> Prop) (gain : real).
Hypothesis response : responds model point E force gain.
Hypothesis threshold : S point * gain <= progression.
Hypothesis infected_start :
  0 < E point -> forall y, non_negative model y -> starts y -> 0 < E y \/ 0 < force y.

Lemma lyapunov : storage model point (fun y => - leaving * gap point S y - drift model point S y).
Proof.
  destruct response as (is_formula & _ & store), S_at_rest as [balance positive].
  apply (storage_weaken _ _ _ _ (storage_sum _ _ _ _ (storage_gap _ _ rest E has_E)
           (storage_scale _ _ (S point) _ ltac:(lra) store))).
  intros y fit.
  assert (drift model point E y
          <= gap point (fun y => S y * force y) y - progression * gap point E y)
    by (apply drift_of_stage; trivial; [apply shape|apply (incidence_formula shape)]).
  assert (drift model point S y <= - leaving * gap point S y + S point * gap point force y
                                   - gap point (fun y => S y * force y) y).
  { unfold drift. pose proof (leaving_positive shape). rewrite (S_equation shape), balance.
    apply volterra_susceptible; [lra|trivial|destruct (fit S has_S); lra|].
    now apply (formula_fits _ _ is_formula). }
  assert (0 <= gap point E y) by now apply volterra_sign, fit. nra.
Qed.

(** ** 3. Everything settles *)

Lemma S_settles : settles model starts point S.
Proof.
  destruct lyapunov as (W & dW & W_small & bounds & derivative).
  pose proof shape as [? ? is_formula of_S _ _].
  set (V := fun y => gap point S y + W y). set (dV := fun y => drift model point S y + dW y).
  assert (descent : forall x t, trajectory model x -> 0 <= t -> inside model point (x t) ->
            is_derive (fun s => V (x s)) t (dV (x t)) /\
            0 <= gap point S (x t) <= V (x t) /\ dV (x t) <= - leaving * gap point S (x t) <= 0).
  { intros x t [solves _] later fit. split.
    - apply (is_derive_plus (fun s => gap point S (x s))); auto using gap_derive.
    - generalize (bounds _ fit) (volterra_sign _ _ (fit S has_S)). unfold V, dV, gap. nra. }
  pose proof (fun eps => volterra_definite (S point) eps (proj1 rest S has_S)) as definite.
  apply (tends_iff _). intros eps positive. split.
  - (* Stability: V starts small and never rises. *)
    destruct (definite eps positive) as (c & ? & near).
    assert (small : around model point (fun y => V y < c)).
    { apply (tends_below _ _ (0 + 0)); [|lra]. apply (tends_sum _); auto using gap_continuous. }
    generalize (filter_and _ _ small inside_from_near). apply filter_imp.
    intros y [? fit] x path <- t later. specialize (fit x path eq_refl).
    assert (V (x t) - V (x 0) <= 0 * (t - 0)).
    { apply (slope_at_most (fun s => V (x s)) (fun s => dV (x s))); trivial.
      intros s [now _]. destruct (descent x s path now (fit s now)). split; [trivial|lra]. }
    apply near; [now apply fit|]. destruct (descent x t path later (fit t later)) as (_ & ? & _).
    unfold gap in *. lra.
  - (* Attraction: Barbălat's lemma, from t = 1 on. *)
    intros x path start.
    assert (fit : forall t, 1 <= t -> inside model point (x t)).
    { intros t ?. apply inside_later; [trivial| |lra].
      intro. apply infected_start; trivial. apply path. }
    pose proof (fun t (late : 1 <= t) => descent x t path ltac:(lra) (fit t late)) as falls.
    apply (barbalat (fun t => V (x t)) (fun t => dV (x t))
                    (fun t => S (x t)) (fun t => S (velocity model (x t))) 1 _ births); trivial.
    + intros t late. destruct (falls t late). split; [trivial|lra].
    + intros t late. split; [apply path; [trivial|lra]|]. rewrite of_S.
      pose proof (sign x path t ltac:(lra)) as now.
      generalize (formula_sign _ _ is_formula _ now) (now S has_S). nra.
    + intros margin ?. destruct (definite margin) as (c & ? & near); trivial.
      exists (leaving * c). split; [nra|]. intros t late ?. apply near; [now apply fit|].
      destruct (falls t late) as (_ & _ & ?). unfold gap in *. nra.
Qed.

Lemma E_settles : settles model starts point E.
Proof.
  pose proof S_settles as of_S.
  assert (both : settles model starts point (fun y => S y + E y)).
  { apply (stage_settles _ _ _ _ _ (fun y => births + (progression - leaving) * S y) progression
             ltac:(apply shape) (moves_S_and_E shape)); trivial.
    - generalize (proj1 S_at_rest) (feeds_at_rest _ _ rest _ _ _ (E_equation shape)). lra.
    - apply (tends_sum _); now apply compartment_continuous.
    - apply (tends_smooth _ (fun v => births + (progression - leaving) * v));
        [trivial|now auto_derive]. }
  apply (tends_equal _ _ _ _ _ (tends_sum _ _ _ _ _ both
           (tends_product _ _ _ _ _ (tends_constant _ (-1)) of_S))); intros; ring.
Qed.

Theorem threshold_theorem : globally_stable model starts point.
Proof.
  apply all_settle; trivial. apply (down_the_cascade shape _ S_settles E_settles).
  intros X u k stage inflow. pose proof stage as (member & ? & equation).
  apply (stage_settles _ _ _ X _ u k ltac:(trivial) (moves_compartment _ _ member) equation).
  - now apply (feeds_at_rest model).
  - now apply compartment_continuous.
  - apply (formula_tends _ _ u (fun y => y) point inflow); [|tauto]. intros Y [? _]. now apply rest.
Qed.

End AtOneEquilibrium.

(** ** The two cases *)

Theorem disease_free_attracts starts point gain :
  equilibrium model point -> E point = 0 -> responds model point E force gain ->
  S point * gain <= progression -> globally_stable model starts point.
Proof. intros. apply (threshold_theorem point) with (gain := gain); trivial. lra. Qed.

Theorem endemic_attracts (starts : state -> Prop) point gain :
  equilibrium model point -> 0 < E point -> responds model point E force gain ->
  (forall y, non_negative model y -> starts y -> 0 < E y \/ 0 < force y) ->
  globally_stable model starts point.
Proof.
  intros rest ? response ?. apply (threshold_theorem point) with (gain := gain); auto.
  generalize (feeds_at_rest _ _ rest _ _ _ (E_equation shape)).
  destruct response as (_ & -> & _). nra.
Qed.

End Threshold.
