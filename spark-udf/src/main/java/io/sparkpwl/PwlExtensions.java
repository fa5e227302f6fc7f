package io.sparkpwl;

import io.sparkpwl.internal.catalog.AllFunctions;
import io.sparkpwl.internal.catalog.PersistentFunctions;
import io.sparkpwl.internal.catalog.ViewRules;
import io.sparkpwl.internal.columnar.BatchRule;
import io.sparkpwl.internal.columnar.KeyRule;
import io.sparkpwl.internal.comet.CometRule;
import io.sparkpwl.internal.expressions.MixtureRule;
import io.sparkpwl.internal.rapids.RapidsRule;
import io.sparkpwl.internal.remote.RemoteFunctions;
import io.sparkpwl.internal.runtime.SparkVersions;
import io.sparkpwl.internal.score.ScorePlanning;
import org.apache.spark.sql.SparkSessionExtensions;
import scala.runtime.AbstractFunction1;
import scala.runtime.BoxedUnit;

/**
 * The class to name in {@code spark.sql.extensions}. It gives every session the SQL functions, in
 * persistent views and functions too, and the batch operator through which a GPU is used.
 */
public final class PwlExtensions extends AbstractFunction1<SparkSessionExtensions, BoxedUnit> {
  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    SparkVersions.requireSupported();
    AllFunctions.ALL.forEach(function -> function.injectInto(extensions));
    RemoteFunctions.ALL.forEach(function -> function.injectInto(extensions));
    ViewRules.injectInto(extensions);
    new PersistentFunctions().injectInto(extensions);
    extensions.injectPreCBORule(session -> new MixtureRule());
    extensions.injectPreCBORule(KeyRule::new);
    extensions.injectPreCBORule(RapidsRule::new);
    extensions.injectPreCBORule(CometRule::new);
    extensions.injectPlannerStrategy(session -> new ScorePlanning());
    extensions.injectColumnar(BatchRule::new);
    return BoxedUnit.UNIT;
  }
}
