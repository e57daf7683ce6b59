/**
 * Formulas that users type: link functions, utilities and conditions on tables. Text is parsed into
 * a {@link org.flowtensor.internal.formula.Formula}, and bound to a graph of {@link
 * org.flowtensor.internal.formula.Term}s, which is differentiated and evaluated in time linear in
 * its size.
 */
@NullMarked
package org.flowtensor.internal.formula;

import org.jspecify.annotations.NullMarked;
