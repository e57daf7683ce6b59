package org.flowtensor.decompose;

import java.util.OptionalDouble;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.Table;

/** A fitted CP model (Eq. 28). Its components are numbered from 1, by falling share. */
public interface CpModel extends Decomposition {
  /**
   * The weights and vectors as a tensor in CP form, which can be sliced and summed without
   * expanding it.
   */
  CpTensor cpTensor();

  /** The number of components. */
  default int rank() {
    return cpTensor().rank();
  }

  /** Each component's Frobenius norm, in the unit of the data. Entry 0 is component 1. */
  default double[] weights() {
    return cpTensor().weights();
  }

  /** Each component's share of the total, as in Eq. 29. */
  default double[] shares() {
    return cpTensor().shares();
  }

  /** The vectors of one axis at unit length, as that axis × {@code component}. */
  default Tensor factor(String axis) {
    return cpTensor().factor(axis);
  }

  /** How each component spreads over one axis, in shares. */
  default Tensor profile(String axis) {
    return cpTensor().profile(axis);
  }

  /** A row for each component: its share, its weight, and where it peaks on each axis. */
  default Table components() {
    return cpTensor().components();
  }

  /** The {@linkplain CpTensor#matchScore factor match score} with another model. */
  default double matchScore(CpModel other) {
    return cpTensor().matchScore(other.cpTensor());
  }

  /**
   * For a Poisson model, its Kullback–Leibler divergence: Σ x log(x / m) − x + m. It is empty for
   * other models.
   */
  OptionalDouble divergence();

  /**
   * The core consistency (Bro and Kiers 2003, doi:10.1002/cem.801), which tells how well the data
   * support CP at this rank: 100 at best, and unbounded below. Missing cells are taken from the
   * model.
   *
   * @throws org.flowtensor.InputException if an axis is shorter than the rank
   */
  double coreConsistency(Tensor data);
}
