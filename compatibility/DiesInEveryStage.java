import org.apache.spark.TaskContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.SparkPlugin;

/**
 * While the local property {@code die} is set, halts the executor that first starts each stage's
 * last task, and so loses the work that it has finished.
 */
public final class DiesInEveryStage implements SparkPlugin {
  @Override
  public DriverPlugin driverPlugin() {
    return null;
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return new ExecutorPlugin() {
      @Override
      public void onTaskStart() {
        TaskContext task = TaskContext.get();
        if (task.getLocalProperty("die") != null
            && task.stageAttemptNumber() == 0
            && task.attemptNumber() == 0
            && task.partitionId() == task.numPartitions() - 1) {
          System.err.println("DiesInEveryStage halts in stage " + task.stageId());
          Runtime.getRuntime().halt(1);
        }
      }
    };
  }
}
