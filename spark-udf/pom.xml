<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sparkpwl</groupId>
    <artifactId>spark-pwl-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>spark-pwl_${scala.binary.version}</artifactId>
  <description>SQL functions, the batch operator, the KDE estimator and the command line</description>

  <properties>
    <rapids.version>26.06.0</rapids.version>
    <rapids.declarations>${project.basedir}/src/rapids-api</rapids.declarations>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.sparkpwl</groupId>
      <artifactId>spark-pwl-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.sparkpwl</groupId>
      <artifactId>spark-pwl-gpu</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_${scala.binary.version}</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-mllib_${scala.binary.version}</artifactId>
    </dependency>
    <dependency>
      <groupId>io.sparkpwl</groupId>
      <artifactId>spark-pwl-core</artifactId>
      <type>test-jar</type>
    </dependency>
    <dependency>
      <groupId>io.sparkpwl</groupId>
      <artifactId>spark-pwl-gpu</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>shim</id>
            <goals><goal>add-source</goal></goals>
            <configuration>
              <sources><source>src/main/${spark.shim}</source></sources>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <!-- javac reads the RAPIDS declarations but writes no class for them. -->
              <implicit>none</implicit>
              <compilerArgs combine.children="append">
                <arg>-sourcepath</arg>
                <arg>${rapids.declarations}</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>default-test</id>
            <configuration><excludedGroups>gpu</excludedGroups></configuration>
          </execution>
          <!-- In a JVM of their own, since a JVM that has once found no driver never finds one. -->
          <execution>
            <id>gpu</id>
            <goals><goal>test</goal></goals>
            <configuration><groups>gpu</groups></configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <!-- Shading replaces this jar, so a second build must not start from the shaded one. -->
          <forceCreation>true</forceCreation>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals><goal>shade</goal></goals>
            <configuration>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <artifactSet>
                <!-- Every Spark distribution ships Commons Math 3.6.1. -->
                <excludes><exclude>org.apache.commons:commons-math3</exclude></excludes>
              </artifactSet>
              <relocations>
                <relocation>
                  <pattern>org.apache.commons.numbers</pattern>
                  <shadedPattern>io.sparkpwl.internal.shaded.numbers</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>picocli</pattern>
                  <shadedPattern>io.sparkpwl.internal.shaded.picocli</shadedPattern>
                </relocation>
              </relocations>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                    <exclude>META-INF/maven/**</exclude>
                    <exclude>META-INF/versions/**</exclude>
                  </excludes>
                </filter>
                <!-- Only the driver binding. JNI finds jcuda.* by name, so it is not relocated. -->
                <filter>
                  <artifact>org.jcuda:jcuda-natives</artifact>
                  <includes><include>lib/libJCudaDriver-*</include></includes>
                </filter>
              </filters>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <mainClass>io.sparkpwl.internal.cli.Main</mainClass>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/NOTICE</resource>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/LICENSE</resource>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- The jar is self-contained, so the pom that is published has no parent and no dependency. -->
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>flatten-maven-plugin</artifactId>
        <version>1.7.3</version>
        <executions>
          <execution>
            <phase>verify</phase>
            <goals><goal>flatten</goal></goals>
            <configuration>
              <outputDirectory>${project.build.directory}</outputDirectory>
              <pomElements>
                <dependencies>remove</dependencies>
                <profiles>remove</profiles>
              </pomElements>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Compiles against the real RAPIDS Accelerator in place of src/rapids-api. -->
    <profile>
      <id>rapids</id>
      <properties>
        <rapids.declarations>${project.build.sourceDirectory}</rapids.declarations>
      </properties>
      <dependencies>
        <dependency>
          <groupId>com.nvidia</groupId>
          <artifactId>rapids-4-spark_${scala.binary.version}</artifactId>
          <version>${rapids.version}</version>
          <scope>provided</scope>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
