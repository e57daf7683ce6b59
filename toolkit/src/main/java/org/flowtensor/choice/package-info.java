/**
 * Discrete choice: multinomial, nested and mixed logit, latent variables, and recursive logit for
 * routes. Start from {@link org.flowtensor.choice.ChoiceModel}.
 */
@NullMarked
package org.flowtensor.choice;

import org.jspecify.annotations.NullMarked;
